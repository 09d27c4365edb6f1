import { readSync, writeSync } from 'node:fs';

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Writes to standard output without `process.stdout`, which takes longer to set up than most commands to run. */
export function print(content: string | Uint8Array, descriptor = 1): void {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  try {
    for (let written = 0; written < bytes.length;) written += whenReady(() => writeSync(descriptor, bytes, written));
  } catch (error) {
    // The reader of a pipe, such as `head`, may leave early.
    if (codeOf(error) !== 'EPIPE') throw error;
  }
}

export const printLines = (lines: string[]): void => print(lines.map((line) => `${line}\n`).join(''));

/** All that a file descriptor has left, in pieces. */
export function* chunksOf(descriptor: number): Generator<Buffer> {
  for (;;) {
    const chunk = Buffer.allocUnsafe(64 * 1024);
    const length = whenReady(() => readSync(descriptor, chunk));
    if (length === 0) return;
    yield chunk.subarray(0, length);
  }
}

// Another process may have made a shared pipe non-blocking.
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      pause(2);
    }
  }
}
