import { LIMITS, type Report } from '@pawl/config-schema';

const CHARACTERS_PER_VALUE = 16;

/** Stops a small file from becoming a huge plan, as a large `shared` copied into thousands of jobs would. */
export class PlanBudget {
  private left: number = LIMITS.planCharacters;
  private readonly weights = new WeakMap<object, number>();

  constructor(private readonly report: Report) {}

  /** Whether the plan can still take that many copies of the values. */
  admits(values: readonly unknown[], copies = 1): boolean {
    for (const value of values) this.left -= this.weigh(value) * copies;
    if (this.left >= 0) return true;
    const message = `the jobs add up to more than ${LIMITS.planCharacters / 1024 / 1024} MiB once all that they share is copied into each`;
    this.report.error('limit-exceeded', [], message, { help: 'move long commands into scripts in the repository' });
    return false;
  }

  private weigh(value: unknown): number {
    if (typeof value === 'string') return CHARACTERS_PER_VALUE + value.length;
    if (typeof value !== 'object' || value === null) return CHARACTERS_PER_VALUE;
    let weight = this.weights.get(value);
    if (weight === undefined) {
      weight = CHARACTERS_PER_VALUE;
      for (const [key, member] of Object.entries(value)) weight += key.length + this.weigh(member);
      this.weights.set(value, weight);
    }
    return weight;
  }
}
