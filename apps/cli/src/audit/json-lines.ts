import { createReadStream } from 'node:fs';
import { encodingOf } from '../support/encoding';
import { unreadable } from '../support/read-source';

export async function* openFile(file: string): AsyncGenerator<Uint8Array> {
  try {
    yield* file === '-' ? process.stdin : createReadStream(file);
  } catch (error) {
    throw unreadable(file, error);
  }
}

/** Gives each line's value, or undefined for a line that is not JSON. */
export async function* jsonLines(input: AsyncIterable<Uint8Array>): AsyncGenerator<unknown> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let rest = '';
  for await (const chunk of input) {
    decoder ??= new TextDecoder(encodingOf(chunk));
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
