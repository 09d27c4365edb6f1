import { createReadStream, statSync } from 'node:fs';
import { refusal } from './item-file';

export type Attributes = Record<string, string | undefined>;

export function requireFile(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats || stats.isDirectory()) throw refusal(`${file} ${stats ? 'is a folder' : 'does not exist'}.`);
  return file;
}

/** Streams an XML file's elements, each with its own name last in `path`. No entity is ever loaded from elsewhere. */
export async function readXml(
  file: string,
  on: { open(path: string[], attributes: Attributes): void; close?(path: string[]): void },
): Promise<void> {
  const parser = (await import('sax')).default.parser(true);
  const path: string[] = [];
  let elements = 0;
  parser.onerror = ({ message }) => {
    throw refusal(`${file} is not well-formed XML at line ${parser.line + 1}: ${message.split('\n')[0]}`);
  };
  parser.onopentag = ({ name, attributes }) => {
    elements += 1;
    path.push(name);
    on.open(path, attributes as Attributes);
  };
  parser.onclosetag = () => {
    on.close?.(path);
    path.pop();
  };
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const chunk of createReadStream(requireFile(file)) as AsyncIterable<Buffer>) {
    // Tools on Windows write UTF-16. Only names and numbers are read, so any other encoding can pass for UTF-8.
    decoder ??= new TextDecoder({ fffe: 'utf-16le', feff: 'utf-16be' }[chunk.toString('hex', 0, 2)] ?? 'utf-8');
    parser.write(decoder.decode(chunk, { stream: true }));
  }
  parser.close();
  if (elements === 0) throw refusal(`${file} holds no XML element.`);
}
