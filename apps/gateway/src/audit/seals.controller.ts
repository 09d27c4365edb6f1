import { Controller } from '@nestjs/common';
import { fingerprintOf, LogVerifier, signCheckpoint, type SigningKey, signingKeyOf } from '@pawl/audit';
import {
  type Checkpoint,
  type ExportedEvent,
  type ResponseOf,
  sealApi as api,
  sealCalls,
  SERVICE_NAMES,
  serviceCalls,
  type ServiceName,
  type Verification,
} from '@pawl/contracts';
import { Handles, type Input, Keyring, Peers } from '@pawl/service-kit';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';

const BATCH = 500;

@Controller()
export class SealsController {
  private readonly key: SigningKey;

  constructor(
    keyring: Keyring,
    private readonly peers: Peers,
  ) {
    this.key = signingKeyOf(keyring);
  }

  @Handles(api.key)
  publicKey(): ResponseOf<typeof api.key> {
    return { publicKey: this.key.publicKey, fingerprint: fingerprintOf(this.key.publicKey) };
  }

  @Handles(api.checkpoint)
  checkpoint(): Promise<Checkpoint> {
    return this.signHeads();
  }

  @Handles(api.export)
  async export({ reply }: Input<typeof api.export>): Promise<Readable> {
    const batches = this.linesOf(await this.signHeads());
    void reply.type('application/jsonl');
    return Readable.from(batches, { highWaterMark: 1 }).map((lines: object[]) =>
      lines.map((line) => `${JSON.stringify(line)}\n`).join(''),
    );
  }

  @Handles(api.verification)
  async verification(): Promise<Verification> {
    const verifier = new LogVerifier();
    for await (const lines of this.linesOf(await this.signHeads())) {
      if (!lines.every((line) => verifier.add(line))) break;
    }
    return verifier.finish();
  }

  private async signHeads(): Promise<Checkpoint> {
    const heads = await Promise.all(
      SERVICE_NAMES.map(async (service) => ({ service, ...(await this.peers.call(sealCalls.head, {}, service)) })),
    );
    return signCheckpoint(this.key, new Date().toISOString(), heads);
  }

  private async *linesOf(checkpoint: Checkpoint): AsyncGenerator<(Checkpoint | ExportedEvent)[]> {
    yield [checkpoint];
    for (const { service, position: head } of checkpoint.heads) {
      for (let after = 0; after < head;) {
        const events = await this.peers.call(
          serviceCalls.readLog,
          { after, limit: Math.min(BATCH, head - after) },
          service as ServiceName,
        );
        yield events.map((event) => ({ service, ...event }));
        after = events.at(-1)?.position ?? head;
        await nextTurn();
      }
    }
  }
}
