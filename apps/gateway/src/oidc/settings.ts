import { defineSetting } from '@pawl/service-kit';
import * as z from 'zod';

const LOOPBACK = ['127.0.0.1', '[::1]', 'localhost'];

export const issuerUrl = defineSetting(
  'PAWL_OIDC_ISSUER',
  z
    .url({ protocol: /^https?$/, abort: true })
    .refine((url) => url.startsWith('https:') || LOOPBACK.includes(new URL(url).hostname), 'must use https')
    .optional(),
  'It is the URL of the OpenID Connect provider that people sign in with.',
);

export const clientId = defineSetting(
  'PAWL_OIDC_CLIENT_ID',
  z.string().default('pawl'),
  "It is Pawl's client id at the provider.",
);

export const clientSecret = defineSetting(
  'PAWL_OIDC_CLIENT_SECRET',
  z.string().optional(),
  "It is Pawl's client secret at the provider; without one, Pawl is a public client.",
);

export const usernameClaim = defineSetting(
  'PAWL_OIDC_USERNAME_CLAIM',
  z.string().default('preferred_username'),
  'It is the claim that names a new user.',
);

export const newUserRole = defineSetting(
  'PAWL_OIDC_NEW_USERS',
  z.enum(['member', 'limited', 'refused']).default('limited'),
  'It is the role of a person whom no administrator has added: member, limited or refused.',
);

export const oidcSettings = [issuerUrl, clientId, clientSecret, usernameClaim, newUserRole];
