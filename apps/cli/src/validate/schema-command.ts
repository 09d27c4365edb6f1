import { FILE_KINDS, type FileKind, jsonSchemaOf } from '@pawl/config-schema';
import { Argument, Command } from 'commander';

export function schemaCommand(): Command {
  return new Command('schema')
    .description('Print the JSON Schema of a kind of file, for an editor')
    .addArgument(new Argument('[kind]').choices(FILE_KINDS).default('pipeline'))
    .action((kind: FileKind) => console.log(JSON.stringify(jsonSchemaOf(kind), undefined, 2)));
}
