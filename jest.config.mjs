const common = {
  testEnvironment: 'node',
  transform: { '\\.tsx?$': '@swc/jest' },
  moduleNameMapper: {
    '^@pawl/([^/]+)$': ['libs', 'apps', 'tools'].map((folder) => `<rootDir>/${folder}/$1/src/index.ts`),
  },
  roots: ['<rootDir>/apps', '<rootDir>/libs', '<rootDir>/tools', '<rootDir>/tests'],
};

export default {
  testTimeout: 120_000,
  globalSetup: '<rootDir>/tools/testing/global-setup.mjs',
  projects: [
    {
      ...common,
      displayName: 'unit',
      testMatch: ['<rootDir>/{apps,libs,tools}/**/*.test.ts', '!**/*.cluster.test.ts'],
    },
    // These start the built `pawl`: as a command, or as a server in the shape that PAWL_TEST_SHAPE names.
    { ...common, displayName: 'cli', testMatch: ['<rootDir>/tests/cli/**/*.test.ts'] },
    { ...common, displayName: 'e2e', testMatch: ['<rootDir>/tests/e2e/**/*.test.ts'] },
  ],
};
