const LONGEST_NAME = 80;

/** Hands out names that can stand in a URL or a key, each once. They keep the letters of any script. */
export class Names {
  private readonly taken = new Set<string>();
  private readonly lastNumber = new Map<string, number>();

  take(wanted: string, fallback: string, reserved: RegExp): string {
    const letters = [...wanted.slice(0, 4 * LONGEST_NAME).replace(/[^\p{L}\p{M}\p{N}_]+/gu, '-')]
      .slice(0, LONGEST_NAME)
      .join('');
    const plain = letters.replace(/^-|-$/g, '') || fallback;
    const base = reserved.test(plain) ? `_${plain}` : plain;
    let name = base;
    while (this.taken.has(name)) {
      const number = (this.lastNumber.get(base) ?? 1) + 1;
      this.lastNumber.set(base, number);
      name = `${base}-${number}`;
    }
    this.taken.add(name);
    return name;
  }
}
