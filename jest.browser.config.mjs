import config from './jest.config.mjs';

// Apart from `npm test`, because these need Chromium.
export default {
  ...config,
  testTimeout: 240_000,
  projects: [{ ...config.projects[0], displayName: 'browser', testMatch: ['<rootDir>/tests/browser/**/*.test.ts'] }],
};
