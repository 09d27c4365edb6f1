import config from './jest.config.mjs';

// Apart from `npm test`, because these need Podman, runc and a static BusyBox.
export default {
  ...config,
  projects: [
    { ...config.projects[0], displayName: 'containers', testMatch: ['<rootDir>/tests/containers/**/*.test.ts'] },
  ],
};
