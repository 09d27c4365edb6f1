import type { Checkpoint } from '@pawl/contracts';
import { verify } from 'node:crypto';
import type { SigningKey } from './signing-key';

function signedText({ time, heads }: Pick<Checkpoint, 'time' | 'heads'>): Buffer {
  const lines = heads.map(({ service, position, hash }) => JSON.stringify([service, position, hash]));
  return Buffer.from(['pawl checkpoint 1', time, ...lines].join('\n'));
}

/** One signature covers the heads of all logs, so that no whole log can be left out unnoticed. */
export function signCheckpoint(key: SigningKey, time: string, heads: Checkpoint['heads']): Checkpoint {
  return { checkpoint: 1, time, heads, publicKey: key.publicKey, signature: key.sign(signedText({ time, heads })) };
}

export function checkpointProblem(checkpoint: Checkpoint, publicKey: string): string | undefined {
  try {
    if (verify(null, signedText(checkpoint), publicKey, Buffer.from(checkpoint.signature, 'base64'))) return undefined;
  } catch {
    // A key that cannot be read has signed nothing.
  }
  return `The checkpoint of ${checkpoint.time} was changed, or signed with another key.`;
}
