import { StartupError } from '@pawl/contracts';
import type * as z from 'zod';

export interface Setting<T = unknown> {
  readonly variable: `PAWL_${string}`;
  readonly schema: z.ZodType<T>;
  readonly description: string;
}

export function defineSetting<T>(variable: Setting['variable'], schema: z.ZodType<T>, description: string): Setting<T> {
  return { variable, schema, description };
}

/** The process's settings. An empty variable counts as an unset one. */
export class Settings {
  private readonly values = new Map<Setting, unknown>();

  constructor(private readonly environment: Readonly<Record<string, string | undefined>>) {}

  get<T>(setting: Setting<T>): T {
    if (!this.values.has(setting)) this.values.set(setting, this.parse(setting));
    return this.values.get(setting) as T;
  }

  private parse({ variable, schema, description }: Setting): unknown {
    const text = this.environment[variable] || undefined;
    const result = schema.safeParse(text);
    if (result.success) return result.data;
    const problem = text === undefined ? 'is not set' : `is not valid (${result.error.issues[0]?.message})`;
    throw new StartupError(`${variable} ${problem}. ${description}`);
  }
}
