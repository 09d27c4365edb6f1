import { fingerprintOf, LogVerifier } from '@pawl/audit';
import { type Checkpoint, checkpointSchema } from '@pawl/contracts';
import { Command } from 'commander';
import { jsonOption } from '../support/arguments';
import { print } from '../support/output';
import { readText } from '../support/read-source';
import { UsageError } from '../support/run-program';
import { jsonLines, openFile } from './json-lines';
import { openExport } from './seal-commands';

interface VerifyOptions {
  key?: string;
  checkpoint?: string;
  json?: boolean;
}

export function verifyCommand(): Command {
  return new Command('verify')
    .description("Check the server's logs, or an export offline; exits 1 and names the first bad event")
    .argument('[file]', 'an export, or - for standard input')
    .option('--key <file>', 'the public key, from `pawl audit key`')
    .option('--checkpoint <file>', 'an earlier checkpoint or export, whose history must be unchanged')
    .addOption(jsonOption())
    .action(verify);
}

async function verify(file: string | undefined, options: VerifyOptions): Promise<void> {
  const publicKey = options.key === undefined ? undefined : await readKey(options.key);
  const earlier = options.checkpoint === undefined ? undefined : await readCheckpoint(options.checkpoint);
  const verifier = new LogVerifier({ publicKey, earlier });
  for await (const line of jsonLines(file === undefined ? await openExport() : openFile(file))) {
    if (!verifier.add(line)) break;
  }

  const result = verifier.finish();
  if (result.problem || !result.checkpoint) {
    print(options, result, result.problem?.message ?? '');
    process.exitCode = 1;
    return;
  }
  const verdict = `${result.events} events are intact, up to the checkpoint of ${result.checkpoint.time}.`;
  const basis = earlier
    ? `They continue the checkpoint of ${earlier.time}.`
    : `Signed by ${fingerprintOf(publicKey ?? result.checkpoint.publicKey)}. Only --checkpoint rules out a history that was rewritten and signed again.`;
  print(options, result, `${verdict}\n${basis}`);
}

async function readKey(file: string): Promise<string> {
  const pem = await readText(file);
  try {
    fingerprintOf(pem);
  } catch {
    throw new UsageError(`${file} is not a public key in PEM form.`);
  }
  return pem;
}

async function readCheckpoint(file: string): Promise<Checkpoint> {
  const lines = jsonLines(openFile(file));
  const { data } = checkpointSchema.safeParse((await lines.next()).value);
  await lines.return(undefined);
  if (!data) throw new UsageError(`The first line of ${file} is not a checkpoint.`);
  return data;
}
