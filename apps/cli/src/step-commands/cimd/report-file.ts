import { createReadStream, statSync } from 'node:fs';
import { encodingOf } from '../../support/encoding';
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
    // Only names and numbers are read, so a legacy code page can pass for UTF-8.
    decoder ??= new TextDecoder(encodingOf(chunk));
    parser.write(decoder.decode(chunk, { stream: true }));
  }
  parser.close();
  if (elements === 0) throw refusal(`${file} holds no XML element.`);
}
