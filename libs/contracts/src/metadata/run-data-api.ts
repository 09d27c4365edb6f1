import { defineEndpoint } from '../endpoint';
import { idParams, idSchema } from '../paging';

/** What builds save with pipelinectl. It may hold keys, so only later builds of the run can read it. */
export const runDataApi = {
  save: defineEndpoint({
    service: 'metadata',
    method: 'PUT',
    path: '/v4/builds/:id/run-data',
    summary: 'Store the pipelinectl data of a build, sent as application/octet-stream',
    allow: ['build'],
    params: idParams,
    status: 204,
  }),
  load: defineEndpoint({
    service: 'metadata',
    method: 'GET',
    path: '/v4/builds/:id/run-data/:from',
    summary: "Get the pipelinectl data of one of the builds that this build's inputs list",
    allow: ['build'],
    params: idParams.extend({ from: idSchema }),
  }),
};
