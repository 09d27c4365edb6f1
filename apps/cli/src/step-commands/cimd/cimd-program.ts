import type { Flags, FlagValues, Program, Subcommand } from '../command-line';
import { printLines } from '../standard-streams';
import { badge } from './badge';
import { extractCoverage, extractJunit, extractTrivy } from './extractors';
import { addItems, changeItems, type Item, ITEM_FILE, readItems, refusal } from './item-file';
import { itemTable } from './item-table';
import { fieldNamed, select } from './selection';

const replace: Flags = { replace: { help: 'replace an item that exists' } };
const field: Flags = { field: { value: 'FIELD', help: 'what PATTERN must match; the key unless given' } };

const fileOf = (flags: FlagValues): string => flags['file'] ?? ITEM_FILE;

type Extracted = Iterable<[string, Item]>;

function adding(
  command: Omit<Subcommand, 'run'>,
  make: (operands: string[], flags: FlagValues) => Extracted | Promise<Extracted>,
): Subcommand {
  return {
    ...command,
    flags: { ...command.flags, ...replace },
    run: async (operands, flags) => addItems(fileOf(flags), await make(operands, flags), Boolean(flags['replace'])),
  };
}

function extending(help: string, own: Flags, extend: (flags: FlagValues, key: string, item: Item) => Item): Subcommand {
  return {
    operands: 'PATTERN',
    help,
    flags: { ...own, ...field },
    run: ([pattern = ''], flags) =>
      changeItems(fileOf(flags), (items) =>
        select(items, pattern, flags['field']).map(([key, item]) => {
          items.set(key, extend(flags, key, item));
          return `REPLACE: ${key} (${item.value})`;
        }),
      ),
  };
}

export const cimdProgram: Program = {
  name: 'cimd',
  help: `Keeps items, such as a coverage figure, in ${ITEM_FILE}. Pawl shows them with the run.`,
  flags: {
    file: { short: 'f', value: 'PATH', variable: 'CIMD_FILE', help: `the file, if not ${ITEM_FILE}` },
    debug: { short: 'd', help: 'accepted and ignored' },
  },
  exitCodes: { usage: 2, unknownSubcommand: 2 },
  variableOf: (command, flag) => `CIMD_${command}_${flag}`.toUpperCase().replace(/[ -]/g, '_'),
  subcommands: {
    add: adding(
      {
        operands: 'KEY VALUE',
        help: 'Add an item.',
        flags: {
          label: { value: 'TEXT', help: 'shown in place of the key' },
          description: { value: 'TEXT', help: 'shown on hover' },
          comment: { value: 'TEXT', help: 'never shown' },
          image: { value: 'URL', help: 'shown in place of the text' },
          link: { value: 'URL', help: 'where a click leads' },
        },
      },
      ([key = '', value = ''], { label, description, comment, image, link }) => [
        [key, { value, label, description, comment, image, link }],
      ],
    ),
    get: {
      operands: 'KEY [FIELD]',
      help: "Print an item's value, or another field.",
      run([key = '', name = 'value'], flags) {
        const item = readItems(fileOf(flags)).get(key);
        const text = item?.[fieldNamed(name)];
        if (text === undefined)
          throw refusal(item ? `The item "${key}" has no ${name}.` : `There is no item "${key}".`);
        printLines([text]);
      },
    },
    list: {
      operands: '',
      help: 'List the items.',
      flags: { 'keys-only': { help: 'print one key a line' }, json: { help: 'print JSON' } },
      run(_operands, flags) {
        const items = readItems(fileOf(flags));
        if (flags['json']) return printLines([JSON.stringify(Object.fromEntries(items))]);
        const width = Number(process.env['CIMD_CONSOLE_WIDTH'] ?? process.env['COLUMNS']) || 120;
        printLines(flags['keys-only'] ? [...items.keys()] : itemTable(items, width));
      },
    },
    delete: {
      operands: 'PATTERN',
      help: 'Delete the items that match a regular expression.',
      flags: field,
      run: ([pattern = ''], flags) =>
        changeItems(fileOf(flags), (items) =>
          select(items, pattern, flags['field']).map(([key]) => {
            items.delete(key);
            return `DELETE: ${key}`;
          }),
        ),
    },
    'extract coverage-xml': adding(
      { operands: 'FILE', help: 'Add the line rate of a Cobertura report.' },
      ([file = '']) => extractCoverage(file),
    ),
    'extract junit-xml': adding({ operands: '[FILE...]', help: 'Add the counts of JUnit reports.' }, extractJunit),
    'extract trivy-scan': adding(
      {
        operands: 'FILE',
        help: 'Add the counts of a Trivy report by severity.',
        flags: {
          severity: { value: 'NAME', help: 'only this one, even if none was found' },
          all: { variable: 'CIMD_EXTRACT_TRIVY_SCAN_ALL_', help: 'every severity, even those not found' },
        },
      },
      ([file = ''], { severity, all }) => extractTrivy(file, { severity, all: Boolean(all) }),
    ),
    'extract pipeline-logs': adding(
      {
        operands: '',
        help: 'Add the items that the logs of this run, or of a GitLab pipeline, announce.',
        flags: {
          regex: { value: 'PATTERN', help: 'finds an item in a line, by the groups "key" and "value"' },
          pat: { value: 'TOKEN', help: 'read from GitLab with this token' },
          url: { value: 'URL', help: 'the GitLab server' },
          project: { value: 'ID', variable: 'CIMD_EXTRACT_PIPELINE_LOGS_PROJECT_ID', help: 'else $CI_PROJECT_ID' },
          pipeline: { value: 'ID', variable: 'CIMD_EXTRACT_PIPELINE_LOGS_PIPELINE_ID', help: 'else $CI_PIPELINE_ID' },
        },
      },
      async (_operands, flags) => (await import('./pipeline-logs')).extractFromLogs(flags),
    ),
    'extend gitlab-link': extending(
      "Link the items that match to one of the job's artifacts.",
      {
        'artifact-path': { value: 'PATH', help: 'the artifact' },
        'job-url': { value: 'URL', help: 'the GitLab job; else $CI_JOB_URL, else this build' },
      },
      (flags, _key, item) => ({ ...item, link: artifactLink(flags) }),
    ),
    'extend shields-badge': extending(
      'Give the items that match a shields.io badge with their label and value.',
      { color: { value: 'COLOR', help: 'blue unless given' }, logo: { value: 'NAME', help: 'a logo of shields.io' } },
      ({ color = 'blue', logo }, key, item) => ({ ...item, image: badge(item.label ?? key, item.value, color, logo) }),
    ),
  },
};

function artifactLink({ 'artifact-path': artifact, 'job-url': job = process.env['CI_JOB_URL'] }: FlagValues): string {
  const trim = (text: string): string => text.replace(/^\/+|\/+$/g, '');
  if (!artifact) throw refusal('Give --artifact-path.');
  if (job) return `${trim(job)}/artifacts/raw/${trim(artifact)}`;
  const { SD_UI_URL, SD_BUILD_ID } = process.env;
  if (!SD_UI_URL || !SD_BUILD_ID) throw refusal('Give --job-url, or set CI_JOB_URL.');
  const name = trim(artifact).split('/').map(encodeURIComponent).join('/');
  return `${trim(SD_UI_URL)}/v4/builds/${SD_BUILD_ID}/artifacts/${name}`;
}
