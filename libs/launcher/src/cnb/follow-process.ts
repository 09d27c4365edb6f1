import type { SandboxProcess } from '@pawl/executors';
import type { Readable } from 'node:stream';
import { linesOf, MAX_LINE_LENGTH } from '../shell';
import { CODE_LOST, TERMINATION_GRACE_MS } from '../step-end';

/** A value of this size or more cannot become a variable. */
export const MAX_VALUE_LENGTH = 100 * 1024;
const MOST_OUTPUTS = 1000;
const SET_OUTPUT = /^##\[set-output ([^=\s]+)=(.*)\]\s*$/;

export interface ProcessResult {
  code: number;
  stdout: string;
  stderr: string;
  /** Both streams, as they came. */
  info: string;
  /** What `##[set-output key=value]` lines added. */
  outputs: Map<string, string>;
}

export interface Following {
  log(lines: string[]): Promise<void>;
  /** Ends the process. */
  signal: AbortSignal;
  /** Called whenever it prints something. */
  onOutput(): void;
  /**
   * Printed on both streams when the script is over, on the first with its exit code. A process that the script left in
   * the background may keep the streams open for much longer.
   */
  marker?: string;
}

/** Logs what a process prints, and gives its result. */
export async function followProcess(process: SandboxProcess, following: Following): Promise<ProcessResult> {
  const { signal, marker } = following;
  const result: ProcessResult = { code: CODE_LOST, stdout: '', stderr: '', info: '', outputs: new Map() };
  const terminate = (): void => void process.terminate(TERMINATION_GRACE_MS);
  if (signal.aborted) terminate();
  signal.addEventListener('abort', terminate);
  process.input.end();

  const take = async (stream: 'stdout' | 'stderr', text: string): Promise<void> => {
    for (const field of [stream, 'info'] as const) if (result[field].length < MAX_VALUE_LENGTH) result[field] += text;
    const isOutput = stream === 'stdout' && text.includes('##[set-output ');
    const shown = isOutput
      ? text.replace(/^.*\r?\n?/gm, (line) => (setOutput(line, result.outputs) ? '' : line))
      : text;
    if (shown !== '') await following.log(linesOf(shown));
  };
  try {
    const [reported] = await Promise.all([
      pump(process.output, following, (text) => take('stdout', text)),
      pump(process.errors, following, (text) => take('stderr', text)),
    ]);
    if (signal.aborted) await process.terminate(TERMINATION_GRACE_MS);
    const code = marker !== undefined && reported ? Number(reported) : await process.exited;
    return { ...result, code: code ?? CODE_LOST };
  } finally {
    signal.removeEventListener('abort', terminate);
  }
}

function setOutput(line: string, outputs: Map<string, string>): boolean {
  const [, key, value = ''] = SET_OUTPUT.exec(line) ?? [];
  if (key === undefined || outputs.size >= MOST_OUTPUTS) return false;
  outputs.set(
    key,
    value.startsWith('base64,') ? Buffer.from(value.slice('base64,'.length), 'base64').toString() : unescape(value),
  );
  return true;
}

/** Passes whole lines on, up to the stream's end or the marker. Gives what followed the marker on its line. */
async function pump(
  stream: Readable,
  following: Following,
  take: (text: string) => Promise<void>,
): Promise<string | undefined> {
  const { marker } = following;
  const chunks = stream.setEncoding('utf8')[Symbol.asyncIterator]() as AsyncIterator<string>;
  let unread = '';
  for (;;) {
    const chunk = await chunks.next().catch(() => undefined);
    if (!chunk || chunk.done) break;
    following.onOutput();
    unread += chunk.value;
    const at = marker === undefined ? -1 : unread.indexOf(marker);
    const end = at < 0 ? -1 : unread.indexOf('\n', at);
    if (end >= 0) {
      await take(unread.slice(0, at));
      void drain(chunks);
      return unread.slice(at + (marker?.length ?? 0), end);
    }
    let complete = unread.lastIndexOf('\n') + 1;
    // A line without end is cut into pieces, but only once it is too long to set an output.
    while (unread.length - complete > 2 * MAX_VALUE_LENGTH) complete += MAX_LINE_LENGTH;
    await take(unread.slice(0, complete));
    unread = unread.slice(complete);
  }
  await take(unread);
  return undefined;
}

async function drain(chunks: AsyncIterator<string>): Promise<void> {
  while ((await chunks.next().catch(() => undefined))?.done === false);
}
