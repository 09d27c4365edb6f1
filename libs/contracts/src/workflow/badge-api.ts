import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams } from '../paging';

export const badgeApi = {
  ofPipeline: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/pipelines/:id/badge',
    summary: "Draw the results of a pipeline's latest run as an SVG badge",
    allow: ['public'],
    params: idParams,
    response: z.string(),
  }),
  ofJob: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/pipelines/:id/:jobName/badge',
    summary: "Draw the status of a job's latest build as an SVG badge",
    allow: ['public'],
    params: idParams.extend({ jobName: z.string() }),
    response: z.string(),
  }),
};
