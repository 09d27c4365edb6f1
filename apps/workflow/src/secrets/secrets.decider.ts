import type { SecretEvent } from '@pawl/contracts';
import { accept, type Aggregate, type Decision, type Refusal, refuse } from '@pawl/decider';

/** The secrets of one pipeline, by id. No value ever reaches a decider. */
export type SecretSet = ReadonlyMap<number, { name: string; allowInPR: boolean }>;

export type SecretRefusal = Refusal<'secret-unknown'> | Refusal<'name-taken', { secretId: number }>;

export const secretSet: Aggregate<SecretSet, SecretEvent> = {
  category: 'secrets',
  initial: new Map(),
  evolve(secrets, event) {
    switch (event.type) {
      case 'SecretCreated':
      case 'SecretExposureChanged':
        return new Map(secrets).set(event.secretId, { name: event.name, allowInPR: event.allowInPR });
      case 'SecretValueReplaced':
        return secrets;
      case 'SecretDeleted':
        return new Map([...secrets].filter(([id]) => id !== event.secretId));
    }
  },
};

export function createSecret(
  { nextSecretId, ...secret }: { pipelineId: number; name: string; allowInPR: boolean; nextSecretId: () => number },
  secrets: SecretSet,
): Decision<SecretEvent, SecretRefusal> {
  const [secretId] = [...secrets].find(([, { name }]) => name === secret.name) ?? [];
  if (secretId !== undefined) return refuse('name-taken', { secretId });
  return accept({ type: 'SecretCreated', secretId: nextSecretId(), ...secret });
}

export function changeSecret(
  { newValue, allowInPR, ...ids }: { pipelineId: number; secretId: number; newValue: boolean; allowInPR?: boolean },
  secrets: SecretSet,
): Decision<SecretEvent, SecretRefusal> {
  const secret = secrets.get(ids.secretId);
  if (!secret) return refuse('secret-unknown');
  const events: SecretEvent[] = [];
  if (newValue) events.push({ type: 'SecretValueReplaced', ...ids, name: secret.name });
  if (allowInPR !== undefined && allowInPR !== secret.allowInPR)
    events.push({ type: 'SecretExposureChanged', ...ids, name: secret.name, allowInPR });
  return accept(...events);
}

/** Without an id, all of them. */
export function deleteSecrets(
  { pipelineId, secretId }: { pipelineId: number; secretId?: number },
  secrets: SecretSet,
): Decision<SecretEvent, SecretRefusal> {
  if (secretId !== undefined && !secrets.has(secretId)) return refuse('secret-unknown');
  const chosen = [...secrets].filter(([id]) => id === (secretId ?? id));
  return accept(
    ...chosen.map(([id, { name }]) => ({ type: 'SecretDeleted' as const, secretId: id, pipelineId, name })),
  );
}
