import * as z from 'zod';

export const MAX_PAGE_SIZE = 50;

export const idSchema = z.coerce.number().int().positive();
export const idParams = z.object({ id: idSchema });
export const flagSchema = z.stringbool();

export const pageQuery = z.strictObject({
  page: z.coerce.number().int().positive().max(1_000_000).optional(),
  count: z.coerce.number().int().positive().max(MAX_PAGE_SIZE).optional(),
  sort: z.enum(['ascending', 'descending']).default('descending'),
});

/** As in Screwdriver, a list is whole unless the caller asks for a page or a count. */
export function pageOf({ page, count }: { page?: number; count?: number }): { limit?: number; offset?: number } {
  if (page === undefined && count === undefined) return {};
  const limit = count ?? MAX_PAGE_SIZE;
  return { limit, offset: ((page ?? 1) - 1) * limit };
}

export function directionOf({ sort }: { sort: 'ascending' | 'descending' }): 'asc' | 'desc' {
  return sort === 'ascending' ? 'asc' : 'desc';
}
