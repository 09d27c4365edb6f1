import { isTemporaryFailure } from '@pawl/api-client';
import { LOG_LINES_PER_PAGE, logApi, type LogLine, type StepResource } from '@pawl/contracts';
import { useEffect, useState } from 'react';
import { api } from '../data/client';
import { LogLines } from './log-lines';

const PAGES = 20;
const FOLLOW_MS = 500;
const RETRY_MS = 2000;

export interface LogState {
  log: LogLines;
  count: number;
  /** `following` is at the end of a log that may still grow. */
  phase: 'loading' | 'following' | 'complete';
  error?: Error;
}

/** Lines are no events, so a growing log is asked for those after its last one. Another step needs another component. */
export function useLog({ buildId, name, endTime }: StepResource): LogState {
  const [state, setState] = useState<LogState>(() => ({ log: new LogLines(), count: 0, phase: 'loading' }));
  const { log } = state;
  useEffect(() => {
    const reading = new AbortController();
    const { signal } = reading;
    let timer: number | undefined;

    const read = async (): Promise<void> => {
      try {
        const response = await api.send(logApi.read, {
          params: { id: buildId, name },
          query: { from: log.next, pages: PAGES },
          signal,
        });
        const lines = (await response.json()) as LogLine[];
        if (signal.aborted) return;
        log.append(lines);
        const more = response.headers.get('x-more-data') === 'true';
        const phase = !more ? 'complete' : lines.length === PAGES * LOG_LINES_PER_PAGE ? 'loading' : 'following';
        setState((shown) =>
          !shown.error && shown.phase === phase && lines.length === 0 ? shown : { log, count: log.lines.length, phase },
        );
        if (more) timer = window.setTimeout(() => void read(), phase === 'loading' ? 0 : FOLLOW_MS);
      } catch (error) {
        if (signal.aborted) return;
        // A body that breaks off is a TypeError.
        if (isTemporaryFailure(error) || error instanceof TypeError)
          timer = window.setTimeout(() => void read(), RETRY_MS);
        else setState({ log, count: log.lines.length, phase: 'complete', error: error as Error });
      }
    };

    void read();
    return () => {
      reading.abort();
      clearTimeout(timer);
    };
    // The step that an abort interrupts counts as ended while it still prints, so its true end asks again.
  }, [log, buildId, name, endTime]);
  return state;
}
