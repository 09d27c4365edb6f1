/** Where a value of an effective job came from. */
export type ValueOrigin =
  | { kind: 'file'; file: string; line: number }
  /** `template` and `via` are `namespace/name@version`; `via` is the composed template that passed the value on. */
  | { kind: 'template'; template: string; via?: string }
  | { kind: 'default' };

export interface ExplainedValue {
  /** Such as `image`, `steps` or `environment`. */
  field: string;
  /** The step or variable, in a field that has several. */
  name?: string;
  value: unknown;
  origin: ValueOrigin;
  /** The nearest first. */
  overrode: { value: unknown; origin: ValueOrigin }[];
  note?: string;
}

export interface JobExplanation {
  name: string;
  values: ExplainedValue[];
}
