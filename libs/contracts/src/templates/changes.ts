import * as z from 'zod';
import { exactVersion, tagResource } from './shapes';

const service = 'templates';
const PUBLISHERS = ['build', 'pipeline'] as const;
const removal = { service, method: 'DELETE', status: 204 } as const;

/** Screwdriver's routes that change a template differ between the two kinds only in how they name it. */
export const changes = {
  putTag: {
    service,
    method: 'PUT',
    allow: PUBLISHERS,
    body: z.strictObject({ version: exactVersion }),
    response: tagResource,
  },
  removeTag: { ...removal, allow: PUBLISHERS },
  trust: { service, method: 'PUT', allow: ['admin'], body: z.strictObject({ trusted: z.boolean() }), status: 204 },
  remove: { ...removal, allow: ['build', 'user'] },
} as const;
