import { sealApi } from '@pawl/contracts';
import { Command } from 'commander';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { ReadableStream } from 'node:stream/web';
import { jsonOption } from '../support/arguments';
import { connect } from '../support/connect';
import { print } from '../support/output';

export async function openExport(): Promise<Readable> {
  return Readable.fromWeb((await connect().send(sealApi.export, {})).body as ReadableStream);
}

export function exportCommand(): Command {
  return new Command('export')
    .description('Write a signed checkpoint and every event that it covers, as JSON Lines')
    .action(async () => pipeline(await openExport(), process.stdout, { end: false }));
}

export function checkpointCommand(): Command {
  return new Command('checkpoint')
    .description("Print a signed checkpoint as JSON; keep it out of the server's reach")
    .action(async () => console.log(JSON.stringify(await connect().call(sealApi.checkpoint, {}))));
}

export function keyCommand(): Command {
  return new Command('key')
    .description('Print the public key that signs checkpoints and provenance')
    .addOption(jsonOption())
    .action(async (options: { json?: boolean }) => {
      const key = await connect().call(sealApi.key, {});
      print(options, key, key.publicKey.trimEnd());
    });
}
