import { Transform } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { capture } from './capture';
import type { ProcessOptions, SandboxProcess } from './executor';
import { isVariableName, quote } from './quote';

/** Where containers and pods see the build's folder. */
export const SANDBOX_DIRECTORY = '/sd';

/** The first process of a container: it adopts orphans, and ends the container when its input closes. */
export const KEEP_ALIVE = `trap exit TERM; exec 3<&0; (read -r _ <&3) & wait $!`;

// `read` takes one line and not a byte more, so the rest of the input is the command's.
const READ_COMMAND = `pawl_newline='\n'; IFS= read -r pawl_command && echo $$ && eval "$pawl_command"`;
const SIGNAL_DEADLINE_MS = 15_000;

/** A process in a container, as an engine or a cluster starts it: the leader of a new process group. */
export interface Connection extends Omit<SandboxProcess, 'terminate'> {
  /** Ends the streams, but not the process. */
  disconnect(): void;
}

export type Connect = (command: readonly string[]) => Connection;

/**
 * Neither Docker nor Kubernetes can signal a process that `exec` started, and both show its command line to others. So
 * a shell takes the command and its variables from its input, and answers with the number of its process group.
 */
export function spawnRemote(connect: Connect, command: readonly string[], options: ProcessOptions): SandboxProcess {
  const connection = connect(['/bin/sh', '-c', READ_COMMAND]);
  const { input, errors, exited } = connection;
  input.write(`${scriptOf(command, options).replaceAll('\n', `'"$pawl_newline"'`)}\n`);
  const { firstLine, rest: output } = splitFirstLine();
  connection.output.pipe(output);

  const run = async (script: string, deadlineMs: number): Promise<boolean> => {
    const helper = connect(['/bin/sh', '-c', script]);
    const ended = await Promise.race([capture(helper), sleep(deadlineMs, undefined, { ref: false })]);
    helper.disconnect();
    return ended?.code === 0;
  };
  const terminate = async (graceMs: number): Promise<void> => {
    const group = Number(await Promise.race([firstLine, sleep(SIGNAL_DEADLINE_MS, '', { ref: false })]));
    if (Number.isInteger(group) && group > 1) {
      // A busy engine can take the whole grace period to start a command, so that period begins after the signal.
      if (graceMs > 0) await run(`kill -TERM -${group}`, SIGNAL_DEADLINE_MS);
      const awaitEnd = `while kill -0 -${group}; do sleep 0.1 || sleep 1; done 2>/dev/null; :`;
      if (graceMs === 0 || !(await run(awaitEnd, graceMs))) await run(`kill -KILL -${group}`, SIGNAL_DEADLINE_MS);
      await Promise.race([exited, sleep(graceMs + 1000, undefined, { ref: false })]);
    }
    connection.disconnect();
    await exited;
  };
  let terminated: Promise<void> | undefined;
  return { input, output, errors, exited, terminate: (graceMs) => (terminated ??= terminate(graceMs)) };
}

function scriptOf(command: readonly string[], { environment = {}, workingDirectory = '.' }: ProcessOptions): string {
  const directory = workingDirectory.startsWith('/') ? workingDirectory : `${SANDBOX_DIRECTORY}/${workingDirectory}`;
  const exports = Object.entries(environment)
    .filter(([name]) => isVariableName(name))
    .map(([name, value]) => `export ${name}=${quote(value)}`);
  return [`cd ${quote(directory)} || exit 126`, ...exports, `exec ${command.map(quote).join(' ')}`].join('; ');
}

function splitFirstLine(): { firstLine: Promise<string>; rest: Transform } {
  let found: (line: string) => void;
  const firstLine = new Promise<string>((resolve) => (found = resolve));
  let line: string | undefined = '';
  const rest = new Transform({
    transform(chunk: Buffer, _encoding, done) {
      if (line === undefined) return done(null, chunk);
      const end = chunk.indexOf('\n');
      // An engine that cannot start the shell says so here, in place of the number.
      if (!/^\d{0,10}$/.test(line + chunk.subarray(0, end < 0 ? undefined : end).toString())) {
        line = undefined;
        found('');
        return done(null, chunk);
      }
      line += chunk.subarray(0, end < 0 ? undefined : end).toString();
      if (end < 0) return done();
      found(line);
      line = undefined;
      done(null, chunk.subarray(end + 1));
    },
    flush(done) {
      found('');
      done();
    },
  });
  return { firstLine, rest };
}
