import { stripVTControlCharacters } from 'node:util';
import type { FlagValues } from '../command-line';
import { exchange, jsonOf } from '../http';
import { printLines } from '../standard-streams';
import { type Item, refusal } from './item-file';
import { compilePattern } from './selection';

const DEFAULT_PATTERN = '^__metadata__:.*key="(?P<key>[a-z_-]+)".*value="(?P<value>[^"]+)"';
const PAGE_SIZE = 100;

interface Source {
  headers: Record<string, string>;
  /** In the order in which they were made. */
  jobs(): Promise<{ name: string; logUrls: string[] }[]>;
}

/** With a token the logs are those of a GitLab pipeline, and without one those of this run so far. */
export async function extractFromLogs(flags: FlagValues): Promise<Map<string, Item>> {
  const pattern = compilePattern(flags['regex'] ?? DEFAULT_PATTERN, { whole: false });
  if (!pattern.source.includes('(?<key>') || !pattern.source.includes('(?<value>'))
    throw refusal('The pattern needs the named groups "key" and "value".');
  const source = flags['pat'] === undefined ? thisRun() : gitLab(flags['pat'], flags);
  const items = new Map<string, Item>();
  for (const { name, logUrls } of await source.jobs()) {
    printLines([`Processing logs of job ${name}`]);
    for (const url of logUrls) {
      await exchange(url, { headers: source.headers }, async (log) => {
        for await (const line of linesOf(log.setEncoding('utf8'))) {
          const { key, value } = pattern.exec(stripVTControlCharacters(line))?.groups ?? {};
          if (key !== undefined && value !== undefined) items.set(key, { value });
        }
      });
    }
  }
  return items;
}

async function* linesOf(text: AsyncIterable<string>): AsyncIterable<string> {
  let rest = '';
  for await (const chunk of text) {
    const lines = (rest + chunk).split(/[\r\n]/);
    rest = lines.pop() ?? '';
    yield* lines;
  }
  yield rest;
}

function gitLab(token: string, flags: FlagValues): Source {
  const { url = 'https://gitlab.com', project = process.env['CI_PROJECT_ID'] } = flags;
  const { pipeline = process.env['CI_PIPELINE_ID'] } = flags;
  if (!project || !pipeline) throw refusal('Give --project and --pipeline, or set CI_PROJECT_ID and CI_PIPELINE_ID.');
  const base = `${url.replace(/\/+$/, '')}/api/v4/projects/${encodeURIComponent(project)}`;
  const headers = { 'private-token': token };
  return {
    headers,
    async jobs() {
      const jobs: { id: number; name: string }[] = [];
      for (let page = 1; jobs.length === (page - 1) * PAGE_SIZE; page += 1) {
        const list = `${base}/pipelines/${encodeURIComponent(pipeline)}/jobs?per_page=${PAGE_SIZE}&page=${page}`;
        jobs.push(...(await exchange(list, { headers }, jsonOf<typeof jobs>)));
      }
      return jobs.sort((a, b) => a.id - b.id).map(({ id, name }) => ({ name, logUrls: [`${base}/jobs/${id}/trace`] }));
    },
  };
}

function thisRun(): Source {
  const { SD_API_URL, SD_TOKEN, SD_EVENT_ID } = process.env;
  if (!SD_API_URL || !SD_TOKEN || !SD_EVENT_ID)
    throw refusal("Outside a server's build, give --pat to read from GitLab.");
  const base = SD_API_URL.replace(/\/+$/, '');
  const headers = { authorization: `Bearer ${SD_TOKEN}` };
  type Builds = { id: number; jobName: string; steps?: { name: string; startTime?: string }[] }[];
  return {
    headers,
    async jobs() {
      const builds = await exchange(`${base}/events/${SD_EVENT_ID}/builds`, { headers, persist: true }, jsonOf<Builds>);
      return builds
        .sort((a, b) => a.id - b.id)
        .map(({ id, jobName, steps = [] }) => ({
          name: jobName,
          logUrls: steps
            .filter(({ name, startTime }) => startTime && !name.startsWith('sd-'))
            .map(({ name }) => `${base}/builds/${id}/steps/${encodeURIComponent(name)}/logs?type=download`),
        }));
    },
  };
}
