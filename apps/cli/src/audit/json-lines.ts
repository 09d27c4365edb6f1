import { createReadStream } from 'node:fs';
import type { Readable } from 'node:stream';

export function openFile(file: string): Readable {
  return file === '-' ? process.stdin : createReadStream(file);
}

/** Gives each line's value, or undefined for a line that is not JSON. Windows' shells redirect output as UTF-16. */
export async function* jsonLines(input: AsyncIterable<Uint8Array>): AsyncGenerator<unknown> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let rest = '';
  for await (const chunk of input) {
    decoder ??= new TextDecoder(chunk[0] === 0xff ? 'utf-16le' : chunk[0] === 0xfe ? 'utf-16be' : 'utf-8');
    const lines = (rest + decoder.decode(chunk, { stream: true })).split('\n');
    rest = lines.pop() ?? '';
    yield* valuesOf(lines);
  }
  yield* valuesOf([rest]);
}

function* valuesOf(lines: string[]): Generator<unknown> {
  for (const line of lines.filter((each) => each.trim() !== '')) {
    try {
      yield JSON.parse(line);
    } catch {
      yield undefined;
    }
  }
}
