import { type Setting, settingsOf } from '@pawl/service-kit';
import { s3Settings } from './blob-store';
import { clusterSettings } from './cluster-settings';
import { serveCommand } from './serve-command';
import { services } from './services';

type Row = [variable: string, fallback: string, meaning: string];

const code = (value: unknown): string => `\`${String(value)}\``;

function rowOf({ variable, schema, description }: Setting): Row {
  const { success, data } = schema.safeParse(undefined);
  const none = data === undefined || (Array.isArray(data) && data.length === 0);
  return [variable, success ? (none ? '' : code(data)) : 'required', description];
}

function section(title: string, rows: Row[]): string {
  const lines = rows.map(([variable, ...rest]) => [code(variable), ...rest].map((cell) => cell.replaceAll('|', '\\|')));
  const table = [['Variable', 'Default', 'Meaning'], ['-', '-', '-'], ...lines];
  return `## ${title}\n\n${table.map((cells) => `| ${cells.join(' | ')} |\n`).join('')}`;
}

/** docs/settings.md, from the definitions that the services read. */
export function settingsReference(): string {
  const flags = serveCommand().options.map(({ envVar = '', long, defaultValue, description }): Row => [
    envVar,
    defaultValue === undefined ? '' : code(defaultValue),
    `${code(long)}: ${description}.`,
  ]);
  const all = services.map(settingsOf);
  const common = all[0]?.filter((setting) => all.every((settings) => settings.includes(setting))) ?? [];
  const ofServices = services.flatMap((service) => {
    const own = settingsOf(service).filter((setting) => !common.includes(setting));
    return own.length > 0 ? [section(service.name, own.map(rowOf))] : [];
  });
  return [
    `# Settings

\`npm run docs:settings\` writes this page from the code. An empty variable counts as an unset one, and a bad value stops
the start with one sentence. The embedded server needs none: it makes and keeps its own \`PAWL_SECRET\` and
\`PAWL_ADMIN_TOKEN\`, and ignores those for PostgreSQL, Kafka and the services' addresses. A runner's settings are in
[Executors](executors.md).
`,
    section('Flags of `pawl serve`', flags),
    section('Every service', [...clusterSettings, ...common].map(rowOf)),
    section('An S3 store, if there is one', Object.values(s3Settings).map(rowOf)),
    ...ofServices,
  ].join('\n');
}
