import { createPrivateKey, createPublicKey, hash, type KeyObject, sign } from 'node:crypto';

// The PKCS #8 wrapping of a raw Ed25519 seed (RFC 8410).
const PKCS8_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');

/** The installation's Ed25519 key. It follows from a seed, so every replica has the same one. */
export class SigningKey {
  /** In PEM form. */
  readonly publicKey: string;
  private readonly privateKey: KeyObject;

  constructor(seed: Uint8Array) {
    this.privateKey = createPrivateKey({ key: Buffer.concat([PKCS8_PREFIX, seed]), format: 'der', type: 'pkcs8' });
    this.publicKey = createPublicKey(this.privateKey).export({ type: 'spki', format: 'pem' }).toString();
  }

  /** Gives the signature in base64. */
  sign(message: Uint8Array): string {
    return sign(null, message, this.privateKey).toString('base64');
  }
}

/** The one key of checkpoints and provenance. Its purpose never changes, or no earlier checkpoint would verify. */
export function signingKeyOf(keyring: { key(purpose: string): Uint8Array }): SigningKey {
  return new SigningKey(keyring.key('audit'));
}

export function fingerprintOf(publicKey: string): string {
  return `sha256:${hash('sha256', createPublicKey(publicKey).export({ type: 'spki', format: 'der' }))}`;
}
