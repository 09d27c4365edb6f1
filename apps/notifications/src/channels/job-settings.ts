import * as z from 'zod';

/** So that one file cannot make Pawl a source of bulk mail. */
export const MAX_TARGETS = 50;

const names = z.union([z.string().transform((name) => [name]), z.array(z.string())]);
const statuses = z.array(z.string()).optional();

const slackMessages = z.object({
  default: z.string().optional(),
  success: z.string().optional(),
  failure: z.string().optional(),
  unfurl_links: z.boolean().optional(),
});

const email = z.object({ addresses: names.default([]), statuses });

const slack = z.object({
  channels: names.default([]),
  statuses,
  minimized: z.boolean().default(false),
  message: z.preprocess((value) => (typeof value === 'string' ? { default: value } : value), slackMessages).default({}),
});

const isShorthand = (value: unknown): boolean => typeof value === 'string' || Array.isArray(value);

export function emailSettingsOf({ email: value }: Record<string, unknown>): z.output<typeof email> | undefined {
  return email.safeParse(isShorthand(value) ? { addresses: value } : value).data;
}

export function slackSettingsOf({ slack: value }: Record<string, unknown>): z.output<typeof slack> | undefined {
  return slack.safeParse(isShorthand(value) ? { channels: value } : value).data;
}

export function distinctTargets(targets: readonly string[]): string[] {
  return [...new Set(targets.map((target) => target.trim().slice(0, 320)).filter(Boolean))].slice(0, MAX_TARGETS);
}
