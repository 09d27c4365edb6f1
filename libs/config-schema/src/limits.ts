/** What a file may hold. Each is far above any real file, and keeps the work for a hostile one to about a second. */
export const LIMITS = {
  fileBytes: 1024 * 1024,
  /** Keys, values, marks, comments and line ends, as written. A job takes about 30. */
  tokens: 200_000,
  nesting: 64,
  /** Values and characters, counted after every alias has been replaced by what it stands for. */
  expandedValues: 250_000,
  expandedCharacters: 8 * 1024 * 1024,
  jobs: 5000,
  /** Characters of all jobs, after `shared`, templates and matrices have been copied into them. */
  planCharacters: 16 * 1024 * 1024,
  imageCharacters: 4096,
  compositionDepth: 32,
  includes: 50,
  referenceDepth: 10,
  diagnostics: 100,
  // These two are Screwdriver's.
  variables: 100,
  permutations: 25,
} as const;
