import { Controller } from '@nestjs/common';
import { describeEvent, subjectsOf } from '@pawl/audit';
import {
  auditLogApi as api,
  auditLogCalls,
  type AuditEntry,
  forbidden,
  readsEverything,
  type ResponseOf,
  type SealedEvent,
  SERVICE_NAMES,
  workflowCalls,
} from '@pawl/contracts';
import { Handles, type Input, Peers } from '@pawl/service-kit';

type Found = SealedEvent & { service: string };

@Controller()
export class AuditLogController {
  constructor(private readonly peers: Peers) {}

  @Handles(api.search)
  async search({ caller, query }: Input<typeof api.search>): Promise<ResponseOf<typeof api.search>> {
    const { actor, correlationId, from, to, type, subject, count } = query;
    const pipelineId =
      query.pipelineId ?? (subject?.startsWith('pipeline:') ? Number(subject.split(':')[1]) : undefined);
    if (!readsEverything(caller)) {
      if (pipelineId === undefined)
        throw forbidden(
          'Only an administrator or an auditor may search all events; name a pipeline that you administer',
        );
      await this.peers.call(workflowCalls.authorize, { caller, pipelineId, role: 'admin' });
    }

    const newestFirst = query.sort === 'descending';
    const subjects = [subject, pipelineId && `pipeline:${pipelineId}`].filter((each) => typeof each === 'string');
    const request = {
      actor,
      correlationId,
      from,
      to,
      subjects,
      types: type ? [type] : undefined,
      newestFirst,
      limit: count + 1,
    };
    const positions = parseCursor(query.cursor);
    const logs = await Promise.all(
      (query.service ? [query.service] : SERVICE_NAMES).map(async (service) => {
        const events = await this.peers.call(
          auditLogCalls.search,
          { ...request, beyond: positions.get(service) },
          service,
        );
        return events.map((event) => ({ service, ...event }));
      }),
    );

    const page = takeByTime(logs, count, newestFirst);
    for (const { service, position } of page) positions.set(service, position);
    return {
      entries: page.map(entryOf),
      next: logs.some((rest) => rest.length > 0) ? formatCursor(positions) : undefined,
    };
  }
}

/** Takes events off the fronts of the logs, so that each log keeps its own order even where clocks disagree. */
function takeByTime(logs: Found[][], count: number, newestFirst: boolean): Found[] {
  const page: Found[] = [];
  while (page.length < count) {
    const fronts = logs
      .filter((log): log is [Found, ...Found[]] => log.length > 0)
      .sort(([a], [b]) => Date.parse(a.time) - Date.parse(b.time));
    const event = fronts.at(newestFirst ? -1 : 0)?.shift();
    if (!event) break;
    page.push(event);
  }
  return page;
}

function entryOf(event: Found): AuditEntry {
  return { ...event, data: { ...event.data }, subjects: subjectsOf(event), sentence: describeEvent(event) };
}

function parseCursor(cursor: string | undefined): Map<string, number> {
  const pairs = cursor?.split('_').map((pair) => pair.split('.')) ?? [];
  return new Map(pairs.map(([service = '', position]) => [service, Number(position)]));
}

function formatCursor(positions: Map<string, number>): string {
  return [...positions].map((pair) => pair.join('.')).join('_');
}
