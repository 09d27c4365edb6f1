import config from './jest.config.mjs';

// Apart from `npm test`, because these need Chromium.
export default {
  ...config,
  projects: [{ ...config.projects[0], displayName: 'browser', testMatch: ['<rootDir>/tests/browser/**/*.test.ts'] }],
};
