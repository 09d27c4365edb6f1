import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { readSource } from '../support/read-source';
import { UsageError } from '../support/run-program';

/** Never from an argument, which the shell's history and the process list would show. */
export async function readSecretValue(name: string, file?: string): Promise<string> {
  if (file !== undefined) return decode((await readSource(file)).content, file);
  if (process.stdin.isTTY) return prompt(`Value of ${name}: `);
  return decode(await buffer(process.stdin), 'Standard input').replace(/\r?\n$/, '');
}

function decode(bytes: Uint8Array, source: string): string {
  if (bytes.length === 0) throw new UsageError(`${source} is empty, and a secret needs a value.`);
  try {
    return new TextDecoder('utf8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw new UsageError(`${source} is not UTF-8 text; encode it first, for example with base64.`);
  }
}

async function prompt(question: string): Promise<string> {
  const withoutEcho = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: withoutEcho, terminal: true });
  process.stderr.write(question);
  try {
    for await (const line of terminal) return line;
    throw new UsageError('No value was given.');
  } finally {
    terminal.close();
    process.stderr.write('\n');
  }
}
