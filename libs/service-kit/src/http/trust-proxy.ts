import { isIP } from 'node:net';
import * as z from 'zod';
import { defineSetting } from '../settings';

function isAddressRange(text: string): boolean {
  const [, address = '', bits] = /^([^/]+)(?:\/([1-9]\d*))?$/.exec(text) ?? [];
  const version = isIP(address);
  return version !== 0 && Number(bits ?? 1) <= (version === 4 ? 32 : 128);
}

export const trustProxy = defineSetting(
  'PAWL_TRUST_PROXY',
  z
    .union([
      z.enum(['true', 'false']).transform((text) => text === 'true'),
      z
        .string()
        .transform((text) => text.split(',').map((range) => range.trim()))
        .refine((ranges) => ranges.every(isAddressRange)),
    ])
    .default(false),
  'It says whose X-Forwarded-* headers to believe: true, false, or addresses and ranges such as 10.0.0.0/8,::1.',
);
