import type { BuildReporter } from './reporter';
import type { SecretMask } from './secret-mask';
import { MAX_LINE_LENGTH } from './shell';

/** Masks every line before it leaves the launcher, even a value that lies across the cut in an overlong line. */
export class MaskingReporter implements BuildReporter {
  /** By step: a piece of full length, which waits to see how its line goes on. */
  private readonly held = new Map<string, { before: string; piece: string }>();

  constructor(
    private readonly reporter: BuildReporter,
    private readonly mask: SecretMask,
  ) {}

  stepStarted(step: string): Promise<void> {
    return this.reporter.stepStarted(step);
  }

  async log(step: string, lines: string[]): Promise<void> {
    const masked: string[] = [];
    for (const line of lines) {
      const { before, piece } = this.held.get(step) ?? {};
      if (piece !== undefined) {
        masked.push(this.mask.apply(piece, before, line));
        this.held.delete(step);
      }
      if (line.length === MAX_LINE_LENGTH) this.held.set(step, { before: piece ?? '', piece: line });
      else masked.push(this.mask.apply(line, piece));
    }
    if (masked.length > 0) await this.reporter.log(step, masked);
  }

  async stepEnded(step: string, code: number): Promise<void> {
    const last = this.held.get(step);
    this.held.delete(step);
    if (last) await this.reporter.log(step, [this.mask.apply(last.piece, last.before)]);
    await this.reporter.stepEnded(step, code);
  }
}
