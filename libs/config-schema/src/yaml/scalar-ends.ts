import type { CST } from 'yaml';

// Where Screwdriver ends a value that has no quotes. Each function takes the lexer's reading, which starts at `offset`,
// and the column of the key or dash that the value belongs to.

const FILLED_LINE = /\n( *)(?:\t[ \t]*)?([^ \t\n])/g;
const BLANKS = /[ \t\n]*/y;

/** The first line after the first that is not indented further than `indent`. The match ends with its first letter. */
export function firstLineWithin(text: string, indent: number, skipComments = false): RegExpExecArray | undefined {
  for (const line of text.matchAll(FILLED_LINE))
    if ((line[1] ?? '').length <= indent && !(skipComments && line[2] === '#')) return line;
  return undefined;
}

export function plainScalar(text: string, offset: number, lexeme: string, ownerIndent: number): string {
  // The lexer stops at an empty line that holds a tab, and after a comment further left it does not stop at all.
  if (!lexeme.includes('\n') && !/\n *\t/.test(blanksAt(text, offset + lexeme.length))) return lexeme;
  const column = offset - text.lastIndexOf('\n', offset) - 1;
  if (ownerIndent < 0 || column <= ownerIndent) return lexeme;
  const rest = text.slice(offset);
  let end = rest.search(new RegExp(`[ \\t\\n]#|:[ \\t\\n]|\\n {0,${ownerIndent}}(?:\\t[ \\t]*)?[^ \\t\\n]|$`));
  while (end > 0 && ' \t\n'.includes(rest.charAt(end - 1))) end -= 1;
  return rest.slice(0, end) || lexeme;
}

export function blockScalar(
  text: string,
  offset: number,
  lexeme: string,
  { props: [header] }: CST.BlockScalar,
  ownerIndent: number,
): string {
  const stated = Number(header && 'source' in header && /\d/.exec(header.source ?? '')?.[0]);
  if (lexeme.includes('\t')) {
    // The lexer counts a line with a stray tab below the text as part of it, even an empty one or a comment.
    const indent = stated ? ownerIndent + stated : (/^( *)[^ \n]/m.exec(lexeme)?.[1]?.length ?? 0);
    for (const line of lexeme.matchAll(/^( *)\t/gm))
      if ((line[1] ?? '').length < Math.max(indent, ownerIndent + 1)) return lexeme.slice(0, line.index);
  }
  if (!stated) return lexeme;
  // It also drops last lines of spaces that reach beyond an indentation such as `|2`.
  const blanks = blanksAt(text, offset + lexeme.length);
  return lexeme + blanks.slice(0, blanks.lastIndexOf('\n') + 1);
}

function blanksAt(text: string, offset: number): string {
  BLANKS.lastIndex = offset;
  return BLANKS.exec(text)?.[0] ?? '';
}
