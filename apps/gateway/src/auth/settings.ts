import { defineSetting } from '@pawl/service-kit';
import * as z from 'zod';

const positive = z.coerce.number().positive();

export const adminToken = defineSetting('PAWL_ADMIN_TOKEN', z.string(), "It is the first administrator's API token.");

export const runnerToken = defineSetting(
  'PAWL_RUNNER_TOKEN',
  z.string().min(32).optional(),
  'It is a token that only lets runners take builds, for those that are deployed together with the server.',
);

export const guestAccess = defineSetting(
  'PAWL_GUEST_ACCESS',
  z.stringbool().default(false),
  'If true, anyone may sign in as a guest and read the pipelines that are not private.',
);

export const sessionHours = defineSetting(
  'PAWL_SESSION_HOURS',
  positive.max(8760).default(12),
  'It is how long a browser stays signed in.',
);

export const jwtSeconds = defineSetting(
  'PAWL_JWT_SECONDS',
  positive.max(31_536_000).default(7200),
  'It is how long a JWT from /v4/auth/token lasts.',
);

export const buildTokenGraceSeconds = defineSetting(
  'PAWL_BUILD_TOKEN_GRACE_SECONDS',
  positive.default(300),
  "It is how long a build's token outlives the build, so that teardown steps can report after an abort.",
);

export const rateLimit = defineSetting(
  'PAWL_RATE_LIMIT',
  positive.default(50_000),
  'It is how many requests a second each gateway takes from one user, pipeline, runner or build.',
);

export const anonymousRateLimit = defineSetting(
  'PAWL_ANONYMOUS_RATE_LIMIT',
  positive.default(2000),
  'It is how many requests a second each gateway takes from one address without a valid credential.',
);

export const authSettings = [
  adminToken,
  anonymousRateLimit,
  buildTokenGraceSeconds,
  guestAccess,
  jwtSeconds,
  rateLimit,
  runnerToken,
  sessionHours,
];
