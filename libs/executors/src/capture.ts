import type { Readable } from 'node:stream';
import type { SandboxProcess } from './executor';

export interface Captured {
  code: number | undefined;
  output: string;
  errors: string;
  /** The start of the output was dropped. */
  truncated: boolean;
}

/** Closes a process's input and waits for its end, keeping the last `limit` characters of each stream. */
export async function capture(
  process: Omit<SandboxProcess, 'terminate'>,
  { input = '', limit = 1_000_000 } = {},
): Promise<Captured> {
  process.input.end(input);
  const [output, errors, code] = await Promise.all([
    tailOf(process.output, limit + 1),
    tailOf(process.errors, limit),
    process.exited,
  ]);
  return { code, output: output.slice(-limit), errors, truncated: output.length > limit };
}

/** Reads a stream to its end, or until it breaks. */
export async function tailOf(stream: Readable, limit: number): Promise<string> {
  let text = '';
  try {
    for await (const chunk of stream.setEncoding('utf8')) {
      text += chunk as string;
      if (text.length > 2 * limit) text = text.slice(-limit);
    }
  } catch {
    // What was read is all there is.
  }
  return text.slice(-limit);
}
