import { spawn } from 'node:child_process';
import { buffer } from 'node:stream/consumers';
import { type Answer, type HttpReceiver, type ReceivedRequest, startHttpReceiver } from './http-receiver';
import { TestRepository } from './repository';
import type { Files } from './temporary-folder';

export interface TestGitHost extends HttpReceiver {
  /** Gives a repository at `URL/NAME.git`. With a password, it asks for one. */
  add(name: string, files: Files, password?: string): TestRepository & { httpUrl: string };
}

/** Git's own HTTP server. `api` stands in for the API of a hosted service, under /api. */
export async function startGitHost(api?: (request: ReceivedRequest) => Answer | undefined): Promise<TestGitHost> {
  const repositories = new Map<string, { directory: string; password?: string }>();
  const receiver = await startHttpReceiver((request) => {
    if (request.url.startsWith('/api/')) return api?.(request) ?? { status: 404 };
    const [, name = '', path = '', query = ''] = /^\/(.+?)\.git(\/[^?]*)\??(.*)$/.exec(request.url) ?? [];
    const repository = repositories.get(name);
    if (!repository) return { status: 404 };
    const given = Buffer.from(request.headers.authorization?.replace('Basic ', '') ?? '', 'base64').toString();
    if (repository.password !== undefined && given.slice(given.indexOf(':') + 1) !== repository.password)
      return { status: 401, headers: { 'www-authenticate': 'Basic realm="git"' } };
    return serve(repository.directory, path, query, request);
  });
  return {
    ...receiver,
    add(name, files, password) {
      const repository = new TestRepository(files);
      repositories.set(name, { directory: repository.directory, password });
      return Object.assign(repository, { httpUrl: `${receiver.url}/${name}.git` });
    },
  };
}

async function serve(
  directory: string,
  path: string,
  query: string,
  { method, headers, bytes }: ReceivedRequest,
): Promise<Answer> {
  const child = spawn('git', ['http-backend'], {
    stdio: ['pipe', 'pipe', 'ignore'],
    env: {
      PATH: process.env['PATH'],
      GIT_PROJECT_ROOT: directory,
      GIT_HTTP_EXPORT_ALL: '1',
      GIT_PROTOCOL: String(headers['git-protocol'] ?? ''),
      PATH_INFO: `/.git${path}`,
      QUERY_STRING: query,
      REQUEST_METHOD: method,
      CONTENT_TYPE: headers['content-type'],
      HTTP_CONTENT_ENCODING: headers['content-encoding'],
    },
  });
  child.stdin.on('error', () => undefined).end(bytes);
  const output = await buffer(child.stdout);
  const split = output.indexOf('\r\n\r\n');
  const lines = output.toString('latin1', 0, split).split('\r\n');
  const { Status: status = '200', ...rest } = Object.fromEntries(
    lines.map((line) => line.split(': ', 2) as [string, string]),
  );
  return { status: parseInt(status), headers: rest, body: output.subarray(split + 4) };
}
