import { csvRow } from '@pawl/audit';
import { type AuditEntry, auditLogApi, SERVICE_NAMES, type ServiceName } from '@pawl/contracts';
import { Command, Option } from 'commander';
import { id, wholeNumber } from '../support/arguments';
import { connect } from '../support/connect';

const PAGE = 1000;
const CSV_COLUMNS = ['time', 'service', 'position', 'type', 'actor', 'correlationId', 'stream', 'sentence'] as const;

interface LogOptions {
  actor?: string;
  subject?: string;
  pipeline?: number;
  type?: string;
  correlation?: string;
  service?: ServiceName;
  from?: string;
  to?: string;
  last?: number;
  format: keyof typeof FORMATS;
  json?: boolean;
}

const FORMATS = {
  text: ({ time, actor, sentence }: AuditEntry) => `${time}  ${actor}  ${sentence}`.replace(/\p{Cc}+/gu, ' '),
  jsonl: (entry: AuditEntry) => JSON.stringify(entry),
  csv: (entry: AuditEntry) => csvRow(CSV_COLUMNS.map((column) => entry[column])),
};

export function logCommand(): Command {
  return new Command('log')
    .description('Print the events of all services, oldest first')
    .option('--actor <actor>', 'such as user:NAME or build:ID')
    .option('--subject <subject>', 'pipeline:ID, job:ID, run:ID, build:ID, template:NAMESPACE/NAME or user:NAME')
    .option('--pipeline <id>', "only this pipeline's events; its admins need nothing more", id)
    .option('--type <type>', 'such as TemplateTagMoved')
    .option('--correlation <id>', 'all that one request set off')
    .addOption(new Option('--service <name>', "only this service's events").choices(SERVICE_NAMES))
    .option('--from <time>', 'an ISO time')
    .option('--to <time>', 'an ISO time')
    .option('--last <count>', 'only the newest events', wholeNumber(1, PAGE))
    .addOption(new Option('--format <format>').choices(Object.keys(FORMATS)).default('text'))
    .addOption(new Option('--json', 'the same as --format jsonl').implies({ format: 'jsonl' }))
    .action(printLog);
}

async function printLog({ pipeline, correlation, last, format, json, ...filter }: LogOptions): Promise<void> {
  const api = connect();
  const query = {
    ...filter,
    pipelineId: pipeline,
    correlationId: correlation,
    count: last ?? PAGE,
    sort: last ? 'descending' : 'ascending',
  } as const;
  let cursor: string | undefined;
  do {
    const { entries, next } = await api.call(auditLogApi.search, { query: { ...query, cursor } });
    if (format === 'csv' && cursor === undefined) console.log(csvRow(CSV_COLUMNS));
    for (const entry of last ? entries.reverse() : entries) console.log(FORMATS[format](entry));
    cursor = last ? undefined : next;
  } while (cursor);
}
