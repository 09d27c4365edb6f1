import type { Diagnostic } from '../diagnostics/diagnostic';
import { didYouMean, FALSE_COLON, quote, RETYPE_COLON, shorten } from '../diagnostics/wording';
import type { Failure } from './failure';
import type { SourceText } from './source-text';
import { codeOf } from './tokenizer';

const QUOTE_IT = 'put the whole value in quotes, or write it on the lines below a "|"';
const KEY_EXPECTED = /^Implicit (map )?keys need/;

/** The parser says which rule is broken. This looks for the cause, which often lies a little to one side. */
export function explainSyntaxError(source: SourceText, failure: Failure): Diagnostic {
  const { text } = source;
  const { code, message } = failure;
  const syntax = (at: number, cause: string, help?: string): Diagnostic =>
    source.error('yaml-syntax', at, 1, cause, help);
  if (code === 'LIMIT') return source.error('limit-exceeded', failure.offset, 1, message);
  if (code === 'UNPRINTABLE') return syntax(failure.offset, message, 'remove it');

  const offset = Math.min(culpritOf(text, failure), text.trimEnd().length);
  const lineStart = offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
  const line = text.slice(lineStart).split('\n', 1)[0] ?? '';
  const before = text.slice(lineStart, offset);

  const conflict = /^(<{7}|>{7}) /m.exec(text);
  if (conflict) return syntax(conflict.index, 'the file holds the markers of a merge conflict', 'resolve the conflict');
  if (line.startsWith('```')) return syntax(lineStart, 'this is the fence of a Markdown code block', 'remove it');
  // A tab makes the parser misread its own line, and it may stumble only on the next.
  const previousStart = lineStart < 2 ? 0 : text.lastIndexOf('\n', lineStart - 2) + 1;
  const nearby = text.slice(previousStart, lineStart + line.length);
  const indent = /^( *)([\t\u00a0\u3000])/m.exec(nearby);
  if (indent || code === 'TAB_AS_INDENT') {
    const at = indent ? previousStart + indent.index + (indent[1]?.length ?? 0) : text.indexOf('\t', failure.offset);
    const what = text[at] === '\t' ? 'a tab' : `the special space ${codeOf(text, at)}`;
    return source.error('bad-indentation', at, 1, `this line is indented with ${what}`, 'indent with plain spaces');
  }

  if (code === 'UNKNOWN_ALIAS') {
    const anchors = Array.from(text.slice(0, offset).matchAll(/&([^\s,[\]{}]+)/g), ([, name = '']) => name);
    const help = didYouMean(message, anchors) ?? `if this is text and not an alias, put it in quotes`;
    const cause = `no anchor ${quote(`&${message}`)} is defined above this alias`;
    return source.error('unknown-alias', offset, message.length + 1, cause, help);
  }
  if (code === 'UNCLOSED' || code === 'BAD_VALUE') return syntax(offset, message);
  if (/^Missing ,|^Implicit keys of flow/.test(message) || code === 'BLOCK_IN_FLOW')
    return syntax(offset, 'a comma or a closing bracket is missing before this', 'look at the end of the item above');
  const lookalike = FALSE_COLON.exec(nearby);
  if (lookalike) return syntax(previousStart + lookalike.index, 'this only looks like ": "', RETYPE_COLON);
  if (code === 'TAG_RESOLVE_FAILED') return syntax(offset, shorten(message), QUOTE_IT);
  if (code === 'BAD_DQ_ESCAPE') return syntax(offset, 'unknown escape sequence', 'write \\\\, or use single quotes');
  if (code === 'BAD_SCALAR_START' || code === 'BAD_ALIAS' || message.includes('block-seq-ind on same line'))
    return syntax(offset, `a value cannot start with ${text[offset]}`, QUOTE_IT);
  if (text[offset] === ':' && before.includes(': '))
    return syntax(offset, 'a value without quotes cannot hold ": "', QUOTE_IT);
  if (text[offset] === ':' && before.trim() !== '')
    return syntax(offset, 'this key continues the value of the line above', 'check the indentation of both lines');
  if (/["'\]}]$/.test(before.trimEnd())) return syntax(offset, 'text follows a closing quote or bracket', QUOTE_IT);
  if (KEY_EXPECTED.test(message) && !/^-\s/.test(text.slice(offset, offset + 2)))
    return syntax(offset, 'a key is expected here', 'write "key: value", with a space after the colon');
  if (before.trim() === '')
    return syntax(offset, 'this line is not indented like its neighbours', 'align it with the lines it belongs to');
  return syntax(offset, shorten(message.charAt(0).toLowerCase() + message.slice(1)));
}

/** The parser often points at the end of the value before, or at the start of the one that holds the mistake. */
function culpritOf(text: string, { code, offset, message }: Failure): number {
  if (code === 'TAG_RESOLVE_FAILED') {
    const start = text.lastIndexOf(message.slice(message.indexOf('!')), offset);
    return start < 0 ? offset : start;
  }
  const afterDash = code === 'MULTILINE_IMPLICIT_KEY' && /- +$/.test(text.slice(Math.max(0, offset - 8), offset));
  if (afterDash || message.startsWith('Nested mappings'))
    return offset + Math.max(0, text.slice(offset).search(/:(\s|$)/));
  let at = offset;
  while (at < text.length && ' \t\n#'.includes(text.charAt(at)))
    at = text[at] === '#' ? text.indexOf('\n', at) + 1 || text.length : at + 1;
  return at;
}
