import { runCommand, runOriginalClient, temporaryFolder } from '@pawl/testing';
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import type { AddressInfo } from 'node:net';
import { mismatches } from './compare';
import type { Client, CommandStep } from './story';

export interface CommandOutcome {
  exit: number | null;
  stdout?: string;
  stderr?: string;
  /** Absent for Pawl's commands, which may ask as they like. */
  requests?: CommandStep['requests'];
}

const firstLine = (text: string): string | undefined => text.trim().split('\n')[0] || undefined;

/** Runs a command behind a relay on loopback that notes its requests. */
export async function playCommand(
  step: CommandStep,
  client: Client,
  origin: string,
  token = '',
): Promise<CommandOutcome> {
  const requests: CommandStep['requests'] = [];
  const relay = createServer((request, response) => {
    const { method = '', url = '', headers } = request;
    const onward = forward(`${origin}${url}`, { method, headers, agent: false }, (answer) => {
      requests.push({ method, path: url, status: answer.statusCode ?? 0 });
      answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers));
    });
    request.pipe(onward.on('error', () => response.destroy()));
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  try {
    // A recorded request outside /v4/ shows that the address lacked its last slash.
    const slash = step.requests.every(({ path }) => path.startsWith('/v4/')) ? '/' : '';
    const env = { SD_API_URL: `http://127.0.0.1:${(relay.address() as AddressInfo).port}/v4${slash}`, SD_TOKEN: token };
    const cwd = temporaryFolder(step.file === undefined ? {} : { 'sd-template.yaml': step.file });
    const [name = '', ...args] = step.run.split(' ');
    const { code, stdout, stderr } = await (client === 'pawl' ? runCommand : runOriginalClient)(name, args, {
      cwd,
      env,
    });
    return {
      exit: code,
      stdout: firstLine(stdout),
      stderr: firstLine(stderr),
      requests: client === 'original' ? requests : undefined,
    };
  } finally {
    relay.close().closeAllConnections();
  }
}

export function judgeCommand({ exit, stdout, stderr, requests }: CommandStep, outcome: CommandOutcome): string[] {
  const sent = outcome.requests && requests.map(({ method, path, status }) => ({ method, path, status }));
  return mismatches({ exit, stdout, stderr, requests: sent }, outcome, { partial: true, reserved: new Set() });
}
