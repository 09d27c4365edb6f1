import type { Readable } from 'node:stream';

const MAX_LENGTH = 4000;

/** Waits for the line by which a process says that it runs, and drops all after it. Undefined if the stream ends first. */
export function firstLineOf(stream: Readable, seconds: number, signal: AbortSignal): Promise<string | undefined> {
  return new Promise((resolve, reject) => {
    let text = '';
    const settle = (line?: string, error?: Error): void => {
      clearTimeout(deadline);
      signal.removeEventListener('abort', abort);
      stream.off('data', read).resume();
      if (error) reject(error);
      else resolve(line);
    };
    const read = (chunk: string): void => {
      text += chunk;
      if (text.includes('\n') || text.length > MAX_LENGTH) settle(text.slice(0, MAX_LENGTH).split('\n')[0]);
    };
    const abort = (): void => settle(undefined, new Error('The build was stopped.'));
    const deadline = setTimeout(
      settle,
      seconds * 1000,
      undefined,
      new Error(`It did not start within ${seconds} seconds.`),
    );
    stream.setEncoding('utf8').on('data', read);
    stream.once('close', () => settle());
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort);
  });
}
