import type { Envelope } from '@pawl/contracts';
import { fingerprintOf, type SigningKey } from './signing-key';

const PAYLOAD_TYPE = 'application/vnd.in-toto+json';

/** Wraps an in-toto statement as DSSE says: the signature covers type and payload, each behind its length. */
export function signStatement(key: SigningKey, statement: object): Envelope {
  const payload = Buffer.from(JSON.stringify(statement));
  const signed = Buffer.concat([
    Buffer.from(`DSSEv1 ${PAYLOAD_TYPE.length} ${PAYLOAD_TYPE} ${payload.length} `),
    payload,
  ]);
  return {
    payloadType: PAYLOAD_TYPE,
    payload: payload.toString('base64'),
    signatures: [{ keyid: fingerprintOf(key.publicKey), sig: key.sign(signed) }],
  };
}
