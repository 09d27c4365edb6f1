import { Controller } from '@nestjs/common';
import { found, LOG_LINES_PER_PAGE, logApi as api, type LogLine, metadataCalls, workflowCalls } from '@pawl/contracts';
import { Answers, Handles, type Input, Peers } from '@pawl/service-kit';
import { Readable } from 'node:stream';
import { download } from '../blobs/download';
import { RunRecords } from '../records/run-records';
import { type LogKey, Logs } from './logs';
import { timestamper } from './timestamps';

// However many pages are asked for, one answer stays small enough to hold in memory.
const MAX_ANSWER_LINES = 100_000;
const MAX_ANSWER_CHARACTERS = 8_000_000;

@Controller()
export class LogsController {
  constructor(
    private readonly logs: Logs,
    private readonly records: RunRecords,
    private readonly peers: Peers,
  ) {}

  @Handles(api.append)
  async append({ caller, params, body }: Input<typeof api.append>): Promise<void> {
    await this.records.requireOpen(caller, params.id);
    await this.logs.append({ buildId: params.id, step: params.name }, body);
  }

  @Handles(api.read)
  async read({ caller, params, query, reply }: Input<typeof api.read>): Promise<LogLine[]> {
    // The step comes first: if it had ended by then, the lines that are read afterwards are all there will be.
    const build = await this.peers.call(workflowCalls.describeBuild, { buildId: params.id, caller });
    const step = found(
      build.steps.find(({ name }) => name === params.name),
      'Step does not exist',
    );
    const key = { buildId: params.id, step: params.name };
    if (query.type === 'download') {
      const started = build.steps.find(({ name, startTime }) => name !== 'sd-setup-init' && startTime) ?? step;
      const starts = { build: Date.parse(started.startTime ?? '') || 0, step: Date.parse(step.startTime ?? '') || 0 };
      const stamp = query.timestamp ? timestamper(query.timestampFormat, query.timezone, starts) : undefined;
      const text = Readable.from(this.asText(key, stamp), { objectMode: false });
      // The declared response is that of a preview.
      return download(reply, text, { name: `${step.name}-log.txt` }) as never;
    }
    const forwards = query.sort === 'ascending';
    const batches = forwards ? this.logs.forwards(key, query.from) : this.logs.backwards(key, query.from);
    const { lines, more } = await take(batches, query.pages * LOG_LINES_PER_PAGE);
    const mayGrow = step.endTime === undefined && (step.startTime !== undefined || !build.ended);
    void reply.header('x-more-data', String(more || mayGrow));
    return forwards ? lines : lines.reverse();
  }

  @Answers(metadataCalls.logTail)
  async tail({ buildId, step, lines }: LogKey & { lines: number }): Promise<LogLine[]> {
    return (await take(this.logs.backwards({ buildId, step }), lines)).lines.reverse();
  }

  private async *asText(key: LogKey, stamp?: (time: number) => string): AsyncIterable<string> {
    for await (const lines of this.logs.forwards(key))
      yield lines.map(({ t, m }) => (stamp ? `${stamp(t)}\t${m}\n` : `${m}\n`)).join('');
  }
}

async function take(batches: AsyncIterable<LogLine[]>, wanted: number): Promise<{ lines: LogLine[]; more: boolean }> {
  const lines: LogLine[] = [];
  let characters = 0;
  for await (const batch of batches) {
    for (const line of batch) {
      if (lines.length >= Math.min(wanted, MAX_ANSWER_LINES) || characters >= MAX_ANSWER_CHARACTERS)
        return { lines, more: true };
      lines.push(line);
      characters += line.m.length;
    }
  }
  return { lines, more: false };
}
