/** A first-come, first-served semaphore. */
export class Turns {
  private readonly waiting: (() => void)[] = [];

  constructor(private free = 1) {}

  async take(): Promise<void> {
    if (this.free > 0) this.free -= 1;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
  }

  release(): void {
    const next = this.waiting.shift();
    if (next) next();
    else this.free += 1;
  }
}
