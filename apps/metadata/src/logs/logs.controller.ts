import { Controller } from '@nestjs/common';
import { BlobStore } from '@pawl/blob-store';
import { found, LOG_LINES_PER_PAGE, logApi as api, type LogLine, workflowCalls } from '@pawl/contracts';
import { Handles, type Input, Peers, requireOwnBuild } from '@pawl/service-kit';
import { hash } from 'node:crypto';
import { json } from 'node:stream/consumers';

const folderOf = ({ id, name }: { id: number; name: string }): string =>
  `logs/${id}/${hash('sha256', name).slice(0, 16)}`;

/** A step's log is a folder of chunks, each named by the number of its first line. */
@Controller()
export class LogsController {
  constructor(
    private readonly blobs: BlobStore,
    private readonly peers: Peers,
  ) {}

  @Handles(api.append)
  async append({ caller, params, body }: Input<typeof api.append>): Promise<void> {
    requireOwnBuild(caller, params.id);
    await this.blobs.put(`${folderOf(params)}/${String(body[0]?.n).padStart(12, '0')}`, JSON.stringify(body));
  }

  @Handles(api.read)
  async read({ caller, params, query: { from, pages }, reply }: Input<typeof api.read>): Promise<LogLine[]> {
    const build = await this.peers.call(workflowCalls.describeBuild, { buildId: params.id, caller });
    const step = found(
      build.steps.find(({ name }) => name === params.name),
      'Step does not exist',
    );
    const until = from + pages * LOG_LINES_PER_PAGE;
    const chunks = await this.blobs.list(folderOf(params));
    const lines: LogLine[] = [];
    for (const [index, chunk] of chunks.entries()) {
      if (Number(chunk) >= until || Number(chunks[index + 1]) <= from) continue;
      const content = await this.blobs.get(`${folderOf(params)}/${chunk}`);
      if (content) lines.push(...((await json(content)) as LogLine[]).filter(({ n }) => n >= from && n < until));
    }
    const mayGrow = step.endTime === undefined && !build.ended;
    void reply.header('x-more-data', String(mayGrow || lines.length === until - from));
    return lines;
  }
}
