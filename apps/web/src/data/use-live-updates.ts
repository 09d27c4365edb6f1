import { type Changes, changesApi } from '@pawl/contracts';
import type { Query } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import { api, checkSession, queryClient } from './client';
import { isAffected } from './subjects';

const REOPEN_MS = 2000;
/** The server ends each stream after a while, and the next is there sooner than this. */
const PATIENCE_MS = 3000;

const pending: Changes[] = [];
let refreshing = false;

/** One round at a time: a quick series of changes neither piles requests up nor cancels each before its answer. */
async function refresh(changes: Changes): Promise<void> {
  pending.push(changes);
  if (refreshing) return;
  refreshing = true;
  while (pending.length > 0) {
    const round = pending.splice(0);
    const changed = round.flatMap(({ subjects }) => subjects);
    const everything = round.some((each) => each.everything);
    const predicate = ({ meta }: Query): boolean => {
      const watches = (meta?.['watches'] ?? []) as string[];
      return everything ? watches.length > 0 : isAffected(watches, changed);
    };
    // An answer that is on its way may be older than the change.
    await queryClient.refetchQueries({ predicate, fetchStatus: 'fetching' }, { cancelRefetch: false });
    await queryClient.invalidateQueries({ predicate });
  }
  refreshing = false;
}

/** Keeps the page's queries up to date. Gives false while the server cannot be reached. */
export function useLiveUpdates(enabled: boolean): boolean {
  const [connected, setConnected] = useState(true);
  useEffect(() => {
    if (!enabled) return;
    let source: EventSource | undefined;
    let after: string | undefined;
    let reopening: number | undefined;
    let doubt: number | undefined;

    const settle = (): void => {
      clearTimeout(doubt);
      doubt = undefined;
      setConnected(true);
    };
    const close = (): void => {
      source?.close();
      clearTimeout(reopening);
    };
    const open = (): void => {
      close();
      // Over HTTP/1.1 all tabs share six connections, so only a visible one holds a stream.
      if (document.hidden) return;
      source = new EventSource(api.urlOf(changesApi.follow, { query: { after } }));
      source.onopen = settle;
      source.onmessage = ({ data, lastEventId }: MessageEvent<string>) => {
        after = lastEventId;
        void refresh(JSON.parse(data) as Changes);
      };
      source.onerror = () => {
        doubt ??= window.setTimeout(() => setConnected(false), PATIENCE_MS);
        // A browser tries again by itself, except after an answer such as a proxy's 502 or the 401 of an ended session.
        if (source?.readyState !== EventSource.CLOSED) return;
        checkSession();
        reopening = window.setTimeout(open, REOPEN_MS);
      };
    };

    open();
    document.addEventListener('visibilitychange', open);
    return () => {
      document.removeEventListener('visibilitychange', open);
      close();
      settle();
    };
  }, [enabled]);
  return connected;
}
