import { Composer, type ErrorCode, type ParsedNode } from 'yaml';
import { Failure } from './failure';
import { Tokenizer } from './tokenizer';

/** Types, merges and repeated keys are left to `ValueBuilder`. The parser's own search for those takes quadratic time. */
const OPTIONS = { schema: 'failsafe', resolveKnownTags: false, merge: false, uniqueKeys: false } as const;
/** Rules of the standard that Screwdriver does not hold a file to. */
const TOLERATED = /^Comments must be separated|at most 1024 chars/;

type ErrorSource = number | [number, ...number[]] | { offset: number };

/** The root of each document. Throws the first `Failure` of the text. */
export function parseDocuments(text: string): { roots: (ParsedNode | null)[]; underindented?: number } {
  // For Screwdriver the last line always ends, and a comment may touch the opening `---`.
  const ended = text.endsWith('\n') ? text : `${text}\n`;
  const { tokens, failure, underindented } = new Tokenizer(ended.replace(/^---#/, '####'));
  if (failure?.code === 'LIMIT' || failure?.code === 'UNPRINTABLE') throw failure;
  const fail = (offset: number, code: ErrorCode, message: string): never => {
    throw failure && failure.offset <= offset ? failure : new Failure(code, offset, message);
  };
  // The composer would make an Error of each complaint, and a file can earn half a million of them.
  let first: Parameters<typeof fail> | undefined;
  const onError = (source: ErrorSource, code: ErrorCode, message: string, warning?: boolean): void => {
    if (first || warning || TOLERATED.test(message)) return;
    first = [typeof source === 'number' ? source : Array.isArray(source) ? source[0] : source.offset, code, message];
  };
  const composer = new Composer(OPTIONS);
  Object.assign(composer, { onError });
  const roots: (ParsedNode | null)[] = [];
  for (const { contents, errors } of composer.compose(tokens)) {
    for (const { pos, code, message } of errors) onError(pos, code, message);
    if (first) fail(...first);
    roots.push(contents);
  }
  if (first) fail(...first);
  if (failure) throw failure;
  return { roots, underindented };
}
