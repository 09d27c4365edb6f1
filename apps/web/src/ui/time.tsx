import { type ReactNode, useEffect, useState } from 'react';
import { useMoment } from '../data/url-state';
import { formatAge, formatDuration, formatTime } from './format';

/** The clock, or the moment that is being looked back at. */
function useNow(everyMs: number | undefined): number {
  const moment = useMoment();
  const [, tick] = useState(0);
  useEffect(() => {
    if (everyMs === undefined) return;
    const timer = setInterval(() => tick((count) => count + 1), everyMs);
    return () => clearInterval(timer);
  }, [everyMs]);
  return moment ? Date.parse(moment) : Date.now();
}

export function Ago({ time }: { time: string }): ReactNode {
  return (
    <time dateTime={time} title={formatTime(time)}>
      {formatAge(time, useNow(20_000))}
    </time>
  );
}

/** Counts on while there is no end. */
export function Elapsed({ startTime, endTime }: { startTime?: string; endTime?: string }): ReactNode {
  const now = useNow(startTime && !endTime ? 1000 : undefined);
  if (!startTime) return null;
  return (
    <span className="figure">{formatDuration((endTime ? Date.parse(endTime) : now) - Date.parse(startTime))}</span>
  );
}
