import { substitute, substituteWithin } from '@pawl/cnb-rules';
import { isVariableName } from '@pawl/executors';

/** The variables of a pipeline, a stage or a job. An inner one beats an outer one, and nothing beats a built-in one. */
export class Scope {
  private readonly own = new Map<string, string>();

  constructor(
    /** More may become known later, such as the image's name. */
    readonly builtIn: Record<string, string>,
    private readonly outer?: Scope,
  ) {}

  readonly get = (name: string): string | undefined => this.builtInNamed(name) ?? this.usersNamed(name);

  inner(builtIn: Record<string, string> = {}): Scope {
    return new Scope(builtIn, this);
  }

  set(name: string, value: string): void {
    if (isVariableName(name)) this.own.set(name, value.replaceAll('\0', ''));
  }

  /** Sets a variable for the rest of the pipeline. Without a value, it removes one. */
  export(name: string, value: string | undefined): void {
    this.own.delete(name);
    if (this.outer) this.outer.export(name, value);
    else if (value !== undefined) this.set(name, value);
  }

  substitute(text: string): string {
    return substitute(text, this.get);
  }

  substituteWithin<T>(value: T): T {
    return substituteWithin(value, this.get);
  }

  get builtIns(): Record<string, string> {
    return { ...this.outer?.builtIns, ...this.builtIn };
  }

  get users(): Record<string, string> {
    return { ...this.outer?.users, ...Object.fromEntries(this.own) };
  }

  /** A pipeline's scope as it is now, for an attempt whose exports should not reach the next. */
  copy(builtIn: Record<string, string>): Scope {
    const copy = new Scope({ ...this.builtIns, ...builtIn });
    for (const [name, value] of Object.entries(this.users)) copy.set(name, value);
    return copy;
  }

  private builtInNamed(name: string): string | undefined {
    return Object.hasOwn(this.builtIn, name) ? this.builtIn[name] : this.outer?.builtInNamed(name);
  }

  private usersNamed(name: string): string | undefined {
    return this.own.get(name) ?? this.outer?.usersNamed(name);
  }
}
