import type { Client, CommandStep, Exchange } from './story';

/** What Pawl must do in place of what was recorded. All that it does not mention must still match. */
export interface Expectation extends Partial<Omit<Exchange, 'as' | 'method' | 'path'>> {
  /** For a request that names something which an earlier departure has named otherwise. */
  body?: unknown;
  /** Replaces values in the recorded body, by paths such as `0.version`. `undefined` asks for absence. */
  set?: Record<string, unknown>;
  exit?: number;
  stdout?: string | RegExp;
  stderr?: string | RegExp;
  requests?: CommandStep['requests'];
}

export interface Departure {
  /** Counts from 1 within the story. */
  step: number;
  /** How the step's request begins, such as `GET /v4/templates`. It guards against a wrong number. */
  request: string;
  because: string;
  /** In a body, a RegExp stands for any text that it matches. */
  expect: Expectation;
  /** For a command that only one of the clients does differently. */
  client?: Client;
}

export function departs(
  step: number,
  request: string,
  because: string,
  expect: Expectation,
  client?: Client,
): Departure {
  return { step, request, because, expect, client };
}

/** An error body in Screwdriver's form. */
export function refusal(status: number, message: string | RegExp): Expectation {
  return { status, partial: { statusCode: status, message } };
}

function withValue(target: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  const fields = (Array.isArray(target) ? [...(target as unknown[])] : { ...(target as object) }) as Record<
    string,
    unknown
  >;
  fields[key] = withValue(fields[key], rest, value);
  return fields;
}

export function amend<Step extends Exchange | CommandStep>(
  recorded: Step,
  { set = {}, ...changes }: Expectation,
): Step {
  const newBody = 'response' in changes || 'partial' in changes ? { response: undefined, partial: undefined } : {};
  const newOutput = 'exit' in changes ? { stdout: undefined, stderr: undefined } : {};
  const step = { ...recorded, ...newBody, ...newOutput, ...changes } as Exchange;
  const part = step.response === undefined ? 'partial' : 'response';
  for (const [at, value] of Object.entries(set)) step[part] = withValue(step[part], at.split('.'), value);
  return step as Step;
}
