import { logApi, type StepResource } from '@pawl/contracts';
import { useVirtualizer } from '@tanstack/react-virtual';
import { ChevronDown, ChevronsDown, ChevronUp, Clock, Download, Search } from 'lucide-react';
import { memo, type ReactNode, useDeferredValue, useEffect, useMemo, useRef, useState } from 'react';
import { useLocation } from 'react-router';
import { api } from '../data/client';
import { Button } from '../ui/buttons';
import { counted, formatClock } from '../ui/format';
import { Link } from '../ui/link';
import { Problem } from '../ui/states';
import { type Line, linesWith, spansOf } from './log-lines';
import { useLog } from './use-log';

/** Lines do not wrap, so the place of each is known without drawing it. */
const LINE_HEIGHT = 20;

/** `path` is the step's own address, to which a line's link adds `#L12`. */
export function LogView({ step, path }: { step: StepResource; path: string }): ReactNode {
  const { log, count, phase, error } = useLog(step);
  const linked = Number(/^#L([1-9]\d*)$/.exec(useLocation().hash)?.[1] ?? 0) - 1;
  const [times, setTimes] = useState(false);
  const [typed, setTyped] = useState('');
  const search = useDeferredValue(typed);
  const matches = useMemo(() => linesWith(log.lines.slice(0, count), search), [log, count, search]);
  const [turn, setTurn] = useState(0);
  const position = matches.length > 0 ? ((turn % matches.length) + matches.length) % matches.length : 0;
  const found = matches[position];

  const scroller = useRef<HTMLDivElement>(null);
  const rows = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => LINE_HEIGHT,
    overscan: 30,
  });
  // What matters in a step that runs or has failed is at its end.
  const following = useRef(linked < 0 && step.code !== 0);
  const lastTop = useRef(0);
  const toEnd = (): void => {
    following.current = true;
    scroller.current?.scrollTo({ top: scroller.current.scrollHeight });
  };
  useEffect(() => {
    if (following.current) toEnd();
  }, [count]);

  const wanted = found ?? (linked < count ? linked : -1);
  useEffect(() => {
    const box = scroller.current;
    if (wanted < 0 || !box) return;
    following.current = false;
    const top = wanted * LINE_HEIGHT;
    if (top < box.scrollTop || top > box.scrollTop + box.clientHeight - 2 * LINE_HEIGHT)
      box.scrollTo({ top: top - box.clientHeight / 2 });
    lastTop.current = box.scrollTop;
  }, [wanted, turn]);

  const gutter = String(count).length + 2;
  return (
    <div className="log">
      <div className="row log-tools">
        <div className="search">
          <Search />
          <input
            type="search"
            aria-label="Search the log"
            placeholder="Search"
            value={typed}
            onChange={({ target }) => {
              setTyped(target.value);
              setTurn(0);
            }}
            onKeyDown={({ key, shiftKey }) => key === 'Enter' && setTurn(turn + (shiftKey ? -1 : 1))}
          />
        </div>
        <span className="muted small figure grow">
          <span role="status">
            {search && (found === undefined ? 'No match' : `${position + 1} of ${matches.length}`)}
          </span>
          {!search && `${counted(count, 'line')}${phase === 'complete' ? '' : ' so far'}`}
        </span>
        <div className="strip">
          {search && (
            <Button quiet iconOnly icon={ChevronUp} label="Previous match" onClick={() => setTurn(turn - 1)} />
          )}
          {search && <Button quiet iconOnly icon={ChevronDown} label="Next match" onClick={() => setTurn(turn + 1)} />}
          <Button
            quiet
            iconOnly
            icon={Clock}
            label={times ? 'Hide times' : 'Show times'}
            onClick={() => setTimes(!times)}
          />
          <Button quiet iconOnly icon={ChevronsDown} label="Go to the end and follow" onClick={toEnd} />
          <a
            className="button quiet icon"
            aria-label="Download the log"
            title="Download the log"
            href={api.urlOf(logApi.read, {
              params: { id: step.buildId, name: step.name },
              query: { type: 'download' },
            })}
          >
            <Download />
          </a>
        </div>
      </div>
      {error && <Problem error={error} />}
      <div
        ref={scroller}
        className="log-lines"
        role="region"
        aria-label={`Log of ${step.name}`}
        tabIndex={0}
        onScroll={({ currentTarget: { scrollTop, scrollHeight, clientHeight } }) => {
          // The way to a wanted line may touch the end of what has come so far, which is no wish to follow.
          if (scrollTop === lastTop.current) return;
          const atEnd = scrollHeight - scrollTop - clientHeight < LINE_HEIGHT;
          if (atEnd || scrollTop < lastTop.current) following.current = atEnd;
          lastTop.current = scrollTop;
        }}
      >
        {count === 0 && !error && (
          <p className="muted">{phase === 'complete' ? 'This step printed nothing.' : 'Waiting for output…'}</p>
        )}
        <div style={{ height: count * LINE_HEIGHT, width: `${log.widest + gutter + (times ? 14 : 4)}ch` }}>
          {rows.getVirtualItems().map(({ index }) => (
            <Row
              key={index}
              line={log.lines[index] as Line}
              marked={index === (found ?? linked)}
              {...{ index, path, gutter, times, search }}
            />
          ))}
        </div>
      </div>
    </div>
  );
}

interface RowProps {
  line: Line;
  index: number;
  path: string;
  /** The width of the numbers, in characters. */
  gutter: number;
  times: boolean;
  marked: boolean;
  search: string;
}

const Row = memo(function Row({ line, index, path, gutter, times, marked, search }: RowProps): ReactNode {
  return (
    <div className={marked ? 'line marked' : 'line'} style={{ top: index * LINE_HEIGHT }}>
      <Link
        to={`${path}#L${index + 1}`}
        replace
        preventScrollReset
        tabIndex={marked ? 0 : -1}
        aria-label={`Line ${index + 1}`}
        style={{ width: `${gutter}ch` }}
      >
        {index + 1}
      </Link>
      {times && <time>{formatClock(line.time)}</time>}
      <span>
        {spansOf(line, search).map(({ text, className, color, background, match }, key) =>
          match ? (
            <mark key={key}>{text}</mark>
          ) : (
            <span key={key} className={className} style={{ color, background }}>
              {text}
            </span>
          ),
        )}
      </span>
    </div>
  );
});
