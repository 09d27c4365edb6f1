import type { Exchange, Story } from './story';

const routeOf = ({ method, path, status }: Exchange): string =>
  `${method} ${path.replace(/\?.*/, '').replace(/\/\d+(?=\/|$)/g, '/N')} ${status}`;

function fieldsIn(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(fieldsIn);
  return typeof value === 'object' && value !== null ? Object.keys(value) : [];
}

/** The fields that Screwdriver was seen to answer on each route. Pawl may add others, but never one of these. */
export class KnownFields {
  private readonly byRoute = new Map<string, Set<string>>();

  constructor(stories: Story[]) {
    for (const step of stories.flatMap(({ steps }) => steps)) {
      if (!('method' in step) || step.status >= 400) continue;
      this.byRoute.set(routeOf(step), new Set([...this.of(step), ...fieldsIn(step.response ?? step.partial)]));
    }
  }

  of(exchange: Exchange): ReadonlySet<string> {
    return this.byRoute.get(routeOf(exchange)) ?? new Set();
  }
}
