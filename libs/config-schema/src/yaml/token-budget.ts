import { CST, Lexer } from 'yaml';
import { LIMITS } from '../limits';
import { Failure } from './failure';

const MARKERS: readonly string[] = [CST.SCALAR, CST.DOCUMENT, CST.FLOW_END];

/** Counts the keys, values, marks, comments and line ends of a file. The time to parse it follows their number. */
export class TokenBudget {
  private left: number = LIMITS.tokens;
  private offset = 0;

  spend(lexeme: string): void {
    if (MARKERS.includes(lexeme)) return;
    if (!lexeme.startsWith(' ') && --this.left < 0) {
      const message = `the file has more than ${LIMITS.tokens} keys, values, marks, comments and line ends`;
      throw new Failure('LIMIT', this.offset, message);
    }
    this.offset += lexeme.length;
  }
}

/** The lexer alone takes a fifth of the time that it takes with the parser. */
export function refuseTooManyTokens(text: string): void {
  if (text.length <= LIMITS.tokens) return;
  const budget = new TokenBudget();
  for (const lexeme of new Lexer().lex(text)) budget.spend(lexeme);
}
