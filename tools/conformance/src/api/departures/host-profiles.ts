/** For `set`: a commit without what Screwdriver asks the Git host for. `at` is its path. */
export const plainCommit = (at: string): Record<string, undefined> => ({
  [`${at}.url`]: undefined,
  ...plainPerson(`${at}.author`),
});

export const plainPerson = (at: string): Record<string, undefined> => ({
  [`${at}.id`]: undefined,
  [`${at}.url`]: undefined,
});

export const plainRun = { ...plainCommit('commit'), ...plainPerson('creator') };
