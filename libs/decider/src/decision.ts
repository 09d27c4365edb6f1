/** Something that happened, named in the past tense. */
export interface Fact {
  readonly type: string;
}

export interface Refusal<Code extends string = string, Details = object> {
  readonly code: Code;
  readonly details: Details;
}

/** What a decider answers: new events (perhaps none), or why not. */
export type Decision<E extends Fact, R extends Refusal = Refusal> =
  | { readonly events: readonly E[]; readonly refusal?: undefined }
  | { readonly events?: undefined; readonly refusal: R };

export function accept<E extends Fact = never>(...events: E[]): { readonly events: readonly E[] } {
  return { events };
}

export function refuse<Code extends string, Details extends object = object>(
  code: Code,
  details: Details = {} as Details,
): { readonly refusal: Refusal<Code, Details> } {
  return { refusal: { code, details } };
}
