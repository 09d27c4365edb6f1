import config from './jest.config.mjs';

// Apart from `npm test`, because these install Pawl's last commit with npm, which takes minutes.
export default {
  ...config,
  testTimeout: 900_000,
  projects: [{ ...config.projects[0], displayName: 'install', testMatch: ['<rootDir>/tests/install/**/*.test.ts'] }],
};
