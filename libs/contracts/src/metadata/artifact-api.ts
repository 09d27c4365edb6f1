import { ARTIFACT_NAME_RULE, isArtifactName, MAX_ARTIFACTS } from '@pawl/meta';
import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { flagSchema, idParams } from '../paging';

const name = z.string().refine(isArtifactName, `must be ${ARTIFACT_NAME_RULE}`);
const digest = z.string().regex(/^sha256:[0-9a-f]{64}$/);
const artifact = z.object({ name, size: z.number(), digest });
export type Artifact = z.output<typeof artifact>;

export const artifactApi = {
  upload: defineEndpoint({
    service: 'metadata',
    method: 'POST',
    path: '/v4/builds/:id/uploads',
    summary: "Upload an artifact's content as application/octet-stream, and get its digest",
    allow: ['build'],
    params: idParams,
    status: 201,
    response: artifact.omit({ name: true }),
  }),
  record: defineEndpoint({
    service: 'metadata',
    method: 'POST',
    path: '/v4/builds/:id/manifest',
    summary: 'Give names to uploads, which makes them artifacts; a name without a digest is removed',
    allow: ['build'],
    params: idParams,
    body: z.array(z.strictObject({ name, digest: digest.optional() })).max(MAX_ARTIFACTS),
    status: 204,
  }),
  list: defineEndpoint({
    service: 'metadata',
    method: 'GET',
    path: '/v4/builds/:id/manifest',
    summary: "List a build's artifacts with their sizes and digests",
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    response: z.array(artifact.extend({ expired: z.boolean() })),
  }),
  getAll: defineEndpoint({
    service: 'metadata',
    method: 'GET',
    path: '/v4/builds/:id/artifacts',
    summary: "Download all of a build's artifacts as a zip file",
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
  }),
  get: defineEndpoint({
    service: 'metadata',
    method: 'GET',
    path: '/v4/builds/:id/artifacts/*',
    summary: 'Get an artifact or, with dir=true, a folder of them as a zip file',
    allow: ['user', 'build', 'pipeline'],
    params: idParams.extend({ '*': z.string() }),
    query: z.strictObject({
      type: z.enum(['preview', 'download']).default('preview'),
      dir: flagSchema.default(false),
    }),
  }),
};
