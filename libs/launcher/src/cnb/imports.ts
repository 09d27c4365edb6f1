import { flatten, isUrl, parseVariableFile } from '@pawl/cnb-rules';
import type { CnbLevel } from '@pawl/contracts';
import type { SecretMask } from '../secret-mask';
import type { CnbHost } from './host';
import type { Scope } from './scope';

/** A shorter value, such as `true` or a port, is no secret, and hiding it would blot the whole log. */
const SHORTEST_SECRET = 6;

/** Reads the files that a pipeline names. What comes from another repository is taken for secret. */
export class Imports {
  private readonly secrets = new Set<string>();

  constructor(
    private readonly host: CnbHost,
    private readonly mask: SecretMask,
  ) {}

  /** Fills a level's scope: its imports in order, each able to name the next, and then its `env`. */
  async enter({ imports = [], env = {} }: CnbLevel, scope: Scope): Promise<void> {
    for (const written of imports) {
      const reference = scope.substitute(written);
      if (reference === '') throw new Error(`The import "${written}" names no file: its variable is not set.`);
      const values = [...flatten(await this.read(reference))];
      const filled = values.map(([name, value]) => [name, scope.substitute(value)] as const);
      for (const [name, value] of filled) scope.set(name, value);
      if (isUrl(reference)) for (const [, value] of filled) this.hide(value);
    }
    for (const [name, value] of Object.entries(scope.substituteWithin(env))) scope.set(name, value);
  }

  async read(reference: string, image?: string): Promise<Record<string, unknown>> {
    const content = await this.host.readFile(reference, image);
    const file = parseVariableFile({ name: reference.replace(/[?#].*/, ''), content });
    const values = Object.fromEntries(
      Object.entries(file).filter(([name]) => !/^allow_(slugs|branches|events|images)$/.test(name)),
    );
    if (isUrl(reference)) for (const value of flatten(values).values()) this.hide(value);
    return values;
  }

  hide(value: string): void {
    if (value.length < SHORTEST_SECRET || value.includes('[object Object]')) return;
    this.secrets.add(value);
    this.mask.add(value);
  }

  /** The names of the variables that hold something hidden. */
  hiddenAmong(variables: Record<string, string>): string[] {
    const secrets = [...this.secrets];
    return Object.entries(variables).flatMap(([name, value]) =>
      secrets.some((secret) => value.includes(secret)) ? name : [],
    );
  }
}
