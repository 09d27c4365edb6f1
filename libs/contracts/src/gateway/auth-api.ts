import * as z from 'zod';
import { defineEndpoint } from '../endpoint';

export const authApi = {
  status: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/status',
    summary: 'Say whether Pawl is ready',
    allow: ['public'],
  }),
  token: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/auth/token',
    summary: 'Exchange an API token for a JWT',
    allow: ['public'],
    query: z.strictObject({ api_token: z.string().optional() }),
    response: z.object({ token: z.string() }),
  }),
};
