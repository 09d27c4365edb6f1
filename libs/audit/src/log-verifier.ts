import {
  type Checkpoint,
  checkpointSchema,
  type ExportedEvent,
  exportedEventSchema,
  type Verification,
} from '@pawl/contracts';
import { chainHash, GENESIS_HASH } from './chain';
import { checkpointProblem } from './checkpoint';

type Problem = NonNullable<Verification['problem']>;

interface Trusted {
  /** In PEM form. Without it, the key of the earlier checkpoint is trusted or, failing that, the export's own. */
  publicKey?: string;
  /** A checkpoint that was kept elsewhere. The history up to it must be the same. */
  earlier?: Checkpoint;
}

/** Checks an export, a line at a time and in constant memory: a checkpoint, and then each service's events in order. */
export class LogVerifier {
  private checkpoint?: Checkpoint;
  private problem?: Problem;
  private events = 0;
  private readonly reached = new Map<string, { position: number; hash: string }>();

  constructor(private readonly trusted: Trusted = {}) {}

  /** Takes the next line's JSON value. Gives false once a problem is known. */
  add(line: unknown): boolean {
    this.problem ??= this.checkpoint ? this.checkEvent(line) : this.checkCheckpoint(line);
    return this.problem === undefined;
  }

  finish(): Verification {
    const problem = this.problem ?? this.checkNothingMissing();
    return { valid: problem === undefined, events: this.events, checkpoint: this.checkpoint, problem };
  }

  private checkCheckpoint(line: unknown): Problem | undefined {
    this.checkpoint = checkpointSchema.safeParse(line).data;
    if (!this.checkpoint) return { message: 'The export does not begin with a checkpoint.' };
    const { earlier, publicKey = (earlier ?? this.checkpoint).publicKey } = this.trusted;
    const message = checkpointProblem(this.checkpoint, publicKey) ?? (earlier && checkpointProblem(earlier, publicKey));
    return message === undefined ? undefined : { message };
  }

  private checkEvent(line: unknown): Problem | undefined {
    if (!exportedEventSchema.safeParse(line).success)
      return { message: `What follows the first ${this.events} events is not an event.` };
    // The hash covers the data as it was written, not as a schema would reorder it.
    const event = line as ExportedEvent;
    const { service } = event;
    const previous = this.reached.get(service) ?? { position: 0, hash: GENESIS_HASH };
    const position = previous.position + 1;
    const bad = (what: string): Problem => ({ service, position, message: `Event ${position} of ${service} ${what}.` });

    if (event.position !== position)
      return bad(`is missing or out of order: event ${event.position} stands in its place`);
    if (event.hash !== chainHash(previous.hash, position, event))
      return bad(`(${event.type} on ${event.stream}) does not match its hash`);
    if (position > (headOf(this.checkpoint, service)?.position ?? 0)) return bad('is not covered by the checkpoint');
    for (const checkpoint of [this.trusted.earlier, this.checkpoint]) {
      const head = headOf(checkpoint, service);
      if (head?.position === position && head.hash !== event.hash) {
        return bad(`differs from the checkpoint of ${checkpoint?.time}: it, or an event before it, was rewritten`);
      }
    }
    this.reached.set(service, { position, hash: event.hash });
    this.events += 1;
    return undefined;
  }

  private checkNothingMissing(): Problem | undefined {
    if (!this.checkpoint) return { message: 'The export is empty.' };
    for (const { time, heads } of [this.checkpoint, this.trusted.earlier ?? this.checkpoint]) {
      for (const { service, position: promised } of heads) {
        const position = (this.reached.get(service)?.position ?? 0) + 1;
        if (position > promised) continue;
        return {
          service,
          position,
          message: `Event ${position} of ${service} is cut off: the checkpoint of ${time} covers ${promised} events.`,
        };
      }
    }
    return undefined;
  }
}

function headOf(checkpoint: Checkpoint | undefined, service: string): Checkpoint['heads'][number] | undefined {
  return checkpoint?.heads.find((head) => head.service === service);
}
