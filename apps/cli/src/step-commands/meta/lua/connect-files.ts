import { readFileSync, readSync } from 'node:fs';
import { print, whenReady } from '../../standard-streams';

type Transfer = (stream: unknown, memory: Int8Array, offset: number, length: number, ...rest: unknown[]) => number;

/** Emscripten's file system, which is in memory and all that Lua sees. */
export interface MemoryFiles {
  streams: unknown[];
  cwd: () => string;
  open: (file: string, flags: number | string) => unknown;
  close: (stream: unknown) => void;
  read: Transfer;
  write: Transfer;
}

const WRITING = 0b11;

/** Gives Lua the real standard streams, and a copy of each real file that it opens for reading. */
export function connectFiles(files: MemoryFiles): void {
  const { open, read, write } = files;
  let copies = 0;
  files.cwd = () => process.cwd();

  files.read = (stream, memory, offset, length, ...rest) =>
    stream === files.streams[0]
      ? whenReady(() => readSync(0, memory, offset, length, null))
      : read(stream, memory, offset, length, ...rest);

  files.write = (stream, memory, offset, length) => {
    print(new Uint8Array(memory.buffer, offset, length), files.streams.indexOf(stream));
    return length;
  };

  files.open = (file, flags) => {
    if (Number(flags) & WRITING) throw new Error(`Pawl's Lua cannot write to ${file}. Print, and redirect the output.`);
    const copy = `/tmp/${++copies}`;
    let content: Buffer;
    try {
      content = readFileSync(file);
    } catch {
      // It fails in the way that Lua expects.
      return open(copy, flags);
    }
    const stream = open(copy, 'w');
    write(stream, new Int8Array(content), 0, content.length);
    files.close(stream);
    return open(copy, flags);
  };
}
