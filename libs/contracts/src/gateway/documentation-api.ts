import * as z from 'zod';
import { defineEndpoint } from '../endpoint';

const open = { service: 'gateway', method: 'GET', allow: ['public'] } as const;

export const documentationApi = {
  openApi: defineEndpoint({ ...open, path: '/v4/openapi.json', summary: 'Describe every route in OpenAPI 3.1' }),
  page: defineEndpoint({ ...open, path: '/v4/documentation', summary: 'Browse and try the routes' }),
  asset: defineEndpoint({
    ...open,
    path: '/v4/documentation/:file',
    summary: 'Get a file of the documentation page',
    params: z.object({ file: z.enum(['swagger-ui.css', 'swagger-ui-bundle.js', 'start.js']) }),
  }),
};
