const common = {
  testEnvironment: 'node',
  transform: { '\\.tsx?$': '@swc/jest' },
  moduleNameMapper: {
    '^@pawl/([^/]+)$': ['libs', 'apps', 'tools'].map((folder) => `<rootDir>/${folder}/$1/src/index.ts`),
  },
  roots: ['<rootDir>/apps', '<rootDir>/libs', '<rootDir>/tools', '<rootDir>/tests'],
};

// `cli` and `e2e` start the built `pawl`: as a command, or as a server in the shape that PAWL_TEST_SHAPE names.
const e2e = ['<rootDir>/tests/e2e/**/*.test.ts'];

const embeddedProjects = [
  { ...common, displayName: 'unit', testMatch: ['<rootDir>/{apps,libs,tools}/**/*.test.ts', '!**/*.cluster.test.ts'] },
  { ...common, displayName: 'cli', testMatch: ['<rootDir>/tests/cli/**/*.test.ts'] },
  { ...common, displayName: 'e2e', testMatch: e2e },
];

const clusterProjects = [
  { displayName: 'postgresql', testMatch: ['<rootDir>/libs/event-store/**/*.test.ts', '!**/*.sqlite.test.ts'] },
  { displayName: 'e2e', testMatch: e2e },
  { displayName: 'cluster', testMatch: ['<rootDir>/tests/cluster/**/*.test.ts'] },
].map((project) => ({
  ...common,
  ...project,
  globalSetup: '<rootDir>/tools/cluster/src/jest-setup.ts',
  globalTeardown: '<rootDir>/tools/cluster/src/jest-teardown.ts',
}));

const inCluster = process.env.PAWL_TEST_SHAPE === 'cluster';

export default {
  // Only a test that hangs should reach these, however slow the machine.
  testTimeout: inCluster ? 900_000 : 300_000,
  globalSetup: '<rootDir>/tools/testing/global-setup.mjs',
  projects: inCluster ? clusterProjects : embeddedProjects,
};
