import { type HostEvent, NO_COMMIT, type RepositoryChange } from '@pawl/contracts';
import { truncate } from '@pawl/outbound';
import { isRefName } from '@pawl/scm';
import * as z from 'zod';

export class InvalidWebhookError extends Error {}

/** A comment on a pull request of which the payload has only the number. */
export interface BareComment {
  kind: 'bare-comment';
  number: number;
  comment: { id: string; body: string };
}

/** What a host has to say, and about which repository. */
export interface Notification {
  /** Every URL that the host gives for it. */
  urls: string[];
  context: Pick<HostEvent, 'host' | 'sender' | 'defaultBranch'>;
  change: RepositoryChange | BareComment;
}

export const text = (limit: number): z.ZodType<string> =>
  z
    .string()
    .nullish()
    .transform((value) => truncate(value ?? '', limit));

export const shortText = text(300);
export const longText = text(10_000);
export const id = z.union([z.number(), z.string().max(100)]).transform(String);
export const pullRequestNumber = z.int32().positive();
export const refName = z.string().max(1000).refine(isRefName, 'it is not a valid name in Git');
export const sha = z
  .string()
  .regex(/^([0-9a-f]{40}|[0-9a-f]{64})$/, 'it is not the hash of a commit')
  .transform((value) => (/^0+$/.test(value) ? NO_COMMIT : value));
/** It will be a link, so it may be no script. */
export const link = text(2000).transform((url) => (/^https?:\/\//.test(url) ? url : undefined));

export function read<T>(schema: z.ZodType<T>, payload: unknown): T {
  const result = schema.safeParse(payload);
  if (result.success) return result.data;
  const problems = result.error.issues.slice(0, 5).map(({ path, message }) => `"${path.join('.')}": ${message}`);
  throw new InvalidWebhookError(`Invalid webhook payload: ${problems.join('; ')}`);
}

/** Undefined for a ref that is neither a branch nor a tag. */
export function refChange(
  ref: string,
  before: string,
  after: string,
  newCommits?: number,
): RepositoryChange | undefined {
  const [, kind, name] = /^refs\/(heads|tags)\/(.+)$/.exec(ref) ?? [];
  if (name === undefined) return undefined;
  if (kind === 'tags')
    return after === NO_COMMIT ? { kind: 'tag-deleted', tag: name } : { kind: 'tag', tag: name, sha: after };
  return after === NO_COMMIT
    ? { kind: 'branch-deleted', branch: name }
    : { kind: 'push', branch: name, sha: after, before, newCommits };
}
