import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams } from '../paging';

const MAX_ITEMS = 200;

const text = z.string().max(2000);
// A page makes links and images of these, so no other scheme may pass.
const webAddress = text.regex(/^https?:\/\//i, 'must start with https:// or http://');

const item = z.object({
  value: text,
  label: text.optional(),
  description: text.optional(),
  comment: text.optional(),
  image: webAddress.optional(),
  link: webAddress.optional(),
});

/** The items of a `__metadata__.json`, which cimd writes. */
export const itemsSchema = z
  .record(z.string().max(200), item)
  .refine((items) => Object.keys(items).length <= MAX_ITEMS, `there may be at most ${MAX_ITEMS} items`);
export type Items = z.output<typeof itemsSchema>;

export const itemApi = {
  report: defineEndpoint({
    service: 'metadata',
    method: 'PUT',
    path: '/v4/builds/:id/items',
    summary: "Report a build's __metadata__.json; its items come back with the run",
    allow: ['build'],
    params: idParams,
    body: z.object({ items: itemsSchema }),
    status: 204,
  }),
};
