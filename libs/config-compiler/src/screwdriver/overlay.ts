import { type Job, listOfOneOrMany } from '@pawl/config-schema';
import type { Draft } from './layer';

const union = (under: string | string[] | undefined, over: string | string[] | undefined): string[] => [
  ...new Set([...listOfOneOrMany(under), ...listOfOneOrMany(over)]),
];

/** The rule for any two layers: three maps merge one level deep, two lists unite, and all else is replaced whole. */
export function overlay(under: Draft, over: Draft): Draft {
  const [lower, upper] = [under.config, over.config];
  // Node 20 takes microseconds for each key that is added to a literal which begins with a spread.
  const config: Job = Object.assign({}, lower, upper, {
    annotations: { ...lower.annotations, ...upper.annotations },
    environment: { ...lower.environment, ...upper.environment },
    settings: { ...lower.settings, ...upper.settings },
    secrets: union(lower.secrets, upper.secrets),
    sourcePaths: union(lower.sourcePaths, upper.sourcePaths),
  });
  for (const field of ['requires', 'blockedBy', 'freezeWindows'] as const) {
    const value = upper[field];
    if (typeof value === 'string') config[field] = [value];
  }
  return { config, steps: over.steps ?? under.steps, layers: [...under.layers, ...over.layers] };
}

/** As `overlay`, but `settings: {}` turns off the settings below. A job template's cannot be turned off. */
export function override(under: Draft, over: Draft): Draft {
  const result = overlay(under, over);
  const { settings } = over.config;
  if (settings && Object.keys(settings).length === 0) result.config.settings = {};
  return result;
}
