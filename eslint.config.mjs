import nx from '@nx/eslint-plugin';
import prettier from 'eslint-config-prettier';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const frameworks = ['@nestjs/*', '@mikro-orm/*', 'kafkajs', 'fastify', 'libsql'];
const pureLibraries = [
  'audit',
  'decider',
  'meta',
  'cnb-rules',
  'config-schema',
  'config-compiler',
  'name-filter',
  'workflow-engine',
  'contracts',
];
const tests = ['**/*.test.ts', 'tests/**'];

const depConstraints = [
  { sourceTag: 'type:pure', onlyDependOnLibsWithTags: ['type:pure'], bannedExternalImports: frameworks },
  {
    sourceTag: 'type:adapter',
    onlyDependOnLibsWithTags: ['type:pure', 'type:adapter'],
    bannedExternalImports: frameworks,
  },
  { sourceTag: 'type:platform', onlyDependOnLibsWithTags: ['type:pure', 'type:platform'] },
  { sourceTag: 'type:service', onlyDependOnLibsWithTags: ['type:pure', 'type:adapter', 'type:platform'] },
  {
    sourceTag: 'type:runner',
    onlyDependOnLibsWithTags: ['type:pure', 'type:adapter'],
    bannedExternalImports: frameworks,
  },
  { sourceTag: 'type:web', onlyDependOnLibsWithTags: ['type:pure', 'type:adapter'], bannedExternalImports: frameworks },
  {
    sourceTag: 'type:cli',
    onlyDependOnLibsWithTags: ['type:pure', 'type:adapter', 'type:platform', 'type:service', 'type:runner'],
  },
  { sourceTag: 'type:tool', onlyDependOnLibsWithTags: ['*'] },
];

export default defineConfig(
  { ignores: ['dist', '.cache', '.nx', '.pawl', 'coverage', '**/fixtures'] },
  typescript.configs.recommended,
  {
    files: ['{apps,libs,tools}/**/*.{ts,tsx}'],
    ignores: tests,
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': ['error', { depConstraints, checkDynamicDependenciesExceptions: ['@pawl/**'] }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      eqeqeq: 'error',
      'max-lines': ['error', { max: 300, skipBlankLines: true, skipComments: true }],
    },
  },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }] } },
  {
    files: [`libs/{${pureLibraries.join(',')}}/**/*.ts`, '**/*.decider.ts'],
    ignores: tests,
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: ['node:*', '!node:assert', '!node:crypto', '!node:util', ...frameworks] },
      ],
      'no-restricted-syntax': [
        'error',
        { selector: 'NewExpression[callee.name="Date"][arguments.length=0]', message: 'Time arrives in the command.' },
        {
          selector: 'MemberExpression[object.name="Date"][property.name="now"]',
          message: 'Time arrives in the command.',
        },
        {
          selector: 'MemberExpression[object.name="Math"][property.name="random"]',
          message: 'Ids arrive in the command.',
        },
      ],
    },
  },
  {
    files: ['apps/web/src/**/*.{ts,tsx}'],
    plugins: { 'react-hooks': reactHooks },
    rules: {
      'react-hooks/rules-of-hooks': 'error',
      'react-hooks/exhaustive-deps': 'error',
      'no-restricted-syntax': [
        'error',
        { selector: 'JSXAttribute[name.name="dangerouslySetInnerHTML"]', message: "Users' text stays text." },
      ],
    },
  },
  prettier,
);
