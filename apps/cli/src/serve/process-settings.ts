import { defineSetting } from '@pawl/service-kit';
import * as z from 'zod';

export const logLevel = defineSetting(
  'PAWL_LOG_LEVEL',
  z.enum(['debug', 'info', 'warn', 'error']).default('info'),
  'It is the lowest level that is logged.',
);

export const publicUrl = defineSetting(
  'PAWL_PUBLIC_URL',
  z
    .url({ protocol: /^https?$/ })
    .transform((url) => url.replace(/\/+$/, ''))
    .optional(),
  'It is the address that people use, for links.',
);

export const installationSecret = defineSetting(
  'PAWL_SECRET',
  z.string().min(32),
  'It is the root of every key; give all services the same one, and never change it.',
);
