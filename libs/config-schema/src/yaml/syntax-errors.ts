import type { YAMLException } from 'js-yaml';
import type { Diagnostic } from '../diagnostics/diagnostic';
import { didYouMean, FALSE_COLON, quote, RETYPE_COLON, shorten } from '../diagnostics/wording';
import { LIMITS } from '../limits';
import type { SourceText } from './source-text';

const UNPRINTABLE = /[\u0000-\u0008\u000b\u000c\u000e-\u001f\u007f-\u0084\u0086-\u009f\ufffe\uffff]|\p{Surrogate}/u;
const QUOTE_IT = 'put the whole value in quotes, or write it on the lines below a "|"';

/** The parser says where it gave up. This looks for the cause, which often lies a little earlier. */
export function explainSyntaxError(source: SourceText, { reason, mark }: YAMLException, opened: number): Diagnostic {
  const { text } = source;
  const offset = Math.min(mark?.position ?? 0, text.trimEnd().length);
  const lineStart = offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
  const line = text.slice(lineStart).split('\n', 1)[0] ?? '';
  const syntax = (at: number, message: string, help?: string): Diagnostic =>
    source.error('yaml-syntax', at, 1, message, help);

  if (reason.includes('maxDepth'))
    return source.error('limit-exceeded', offset, 1, `values are nested more than ${LIMITS.nesting} deep`);
  if (/maxTotalMergeKeys|abnormal merge/.test(reason))
    return source.error('limit-exceeded', offset, 1, '"<<" merges too many keys');
  if (/non-printable|null byte|valid JSON character/.test(reason)) {
    const at = Math.max(0, text.search(UNPRINTABLE));
    return syntax(at, `YAML does not allow the control character ${codeOf(text, at)}`, 'remove it');
  }

  const conflict = /^(<{7}|>{7}) /m.exec(text);
  if (conflict) return syntax(conflict.index, 'the file holds the markers of a merge conflict', 'resolve the conflict');
  if (line.startsWith('```')) return syntax(lineStart, 'this is the fence of a Markdown code block', 'remove it');
  // A tab makes the parser misread its own line, and it may stumble only on the next.
  const previousStart = lineStart < 2 ? 0 : text.lastIndexOf('\n', lineStart - 2) + 1;
  const indent = /^( *)([\t\u00a0\u3000])/m.exec(text.slice(previousStart, lineStart + line.length));
  if (indent) {
    const at = previousStart + indent.index + (indent[1]?.length ?? 0);
    const what = indent[2] === '\t' ? 'a tab' : `the special space ${codeOf(text, at)}`;
    return source.error('bad-indentation', at, 1, `this line is indented with ${what}`, 'indent with plain spaces');
  }

  const alias = /^unidentified alias "(.*)"$/.exec(reason)?.[1];
  if (alias !== undefined) {
    const anchors = Array.from(text.slice(0, offset).matchAll(/&([^\s,[\]{}]+)/g), ([, name = '']) => name);
    const help = didYouMean(alias, anchors) ?? `if this is text and not an alias, put it in quotes`;
    const message = `no anchor ${quote(`&${alias}`)} is defined above this alias`;
    return source.error('unknown-alias', offset - alias.length - 1, alias.length + 1, message, help);
  }
  const unclosed = /^unexpected end of the \w+ within a (.*)$/.exec(reason)?.[1];
  if (unclosed !== undefined) {
    const at = opened + Math.max(0, text.slice(opened).search(/["'[{]/));
    return syntax(at, `this ${unclosed.includes('quoted') ? 'quote' : 'bracket'} is never closed`);
  }
  if (reason.startsWith('missed comma'))
    return syntax(offset, 'a comma or a closing bracket is missing before this', 'look at the end of the item above');
  const lookalike = FALSE_COLON.exec(text.slice(previousStart, lineStart + line.length));
  if (lookalike) return syntax(previousStart + lookalike.index, 'this only looks like ": "', RETYPE_COLON);
  if (reason.startsWith('unknown tag'))
    return syntax(opened + Math.max(0, text.slice(opened).indexOf('!')), shorten(reason), QUOTE_IT);
  if (/^bad indentation|document separator/.test(reason)) {
    const before = text.slice(lineStart, offset);
    if (text[offset] === ':' && before.includes(': '))
      return syntax(offset, 'a value without quotes cannot hold ": "', QUOTE_IT);
    if (text[offset] === ':')
      return syntax(offset, 'this key continues the value of the line above', 'check the indentation of both lines');
    if (/^[@`%]/.test(text[offset] ?? '')) return syntax(offset, `a value cannot start with ${text[offset]}`, QUOTE_IT);
    if (/["'\]}]$/.test(before.trimEnd())) return syntax(offset, 'text follows a closing quote or bracket', QUOTE_IT);
    if (before.trim() === '')
      return syntax(offset, 'this line is not indented like its neighbours', 'align it with the lines it belongs to');
  }
  if (/multiline key|colon is missed/.test(reason) && opened < offset) {
    const at = opened + Math.max(0, text.slice(opened).search(/\S/));
    return syntax(at, 'a key is expected here', 'write "key: value", with a space after the colon');
  }
  return syntax(offset, shorten(reason));
}

const codeOf = (text: string, at: number): string =>
  `U+${text.charCodeAt(at).toString(16).toUpperCase().padStart(4, '0')}`;
