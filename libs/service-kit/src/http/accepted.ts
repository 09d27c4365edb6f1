import type { ApiError } from '@pawl/contracts';
import type { Refusal } from '@pawl/decider';

/** An HTTP answer for each way in which a decider can refuse. */
export type Explanations<R extends Refusal> = {
  [Code in R['code']]: (details: Extract<R, { code: Code }>['details']) => ApiError;
};

/** Gives the outcome if the command was accepted, and otherwise throws the refusal's explanation. */
export function accepted<Outcome extends { refusal?: Refusal }>(
  outcome: Outcome,
  explanations: Explanations<NonNullable<NoInfer<Outcome>['refusal']>>,
): Exclude<Outcome, { refusal: Refusal }> {
  if (!outcome.refusal) return outcome as Exclude<Outcome, { refusal: Refusal }>;
  const { code, details } = outcome.refusal;
  const explain = (explanations as Record<string, unknown>)[code] as (details: object) => ApiError;
  throw explain(details);
}
