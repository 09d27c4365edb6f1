import type { V1Status } from '@kubernetes/client-node';
import type { Connection } from '@pawl/executors';
import { PassThrough, type Readable, Writable } from 'node:stream';
import type WebSocket from 'ws';

/** The first version in which a command's input can be closed. */
const PROTOCOL = 'v5.channel.k8s.io';
const INPUT_CHANNEL = Buffer.of(0);
const CLOSE_INPUT = Buffer.of(255, 0);
const PING_MS = 30_000;

type Open = (
  output: Writable,
  errors: Writable,
  input: Readable,
  onStatus: (status: V1Status) => void,
) => Promise<WebSocket>;

/** The streams of one `exec`. The client buffers both directions without limit, so the flow is controlled here. */
export function connectTo(open: Open): Connection {
  const output = new PassThrough();
  const errors = new PassThrough();
  let status: V1Status | undefined;
  let socket: WebSocket | undefined;
  let ended = false;
  let settle: (code: number | undefined) => void;
  const exited = new Promise<number | undefined>((resolve) => (settle = resolve));

  const end = (complaint?: string): void => {
    socket?.terminate();
    if (ended) return;
    ended = true;
    if (complaint) errors.write(`${complaint}\n`);
    for (const stream of [output, errors]) stream.end();
    settle(codeOf(status));
  };
  const into = (target: PassThrough): Writable =>
    new Writable({
      write(chunk: Buffer, _encoding, done) {
        if (!ended && !target.write(chunk)) socket?.pause();
        done();
      },
    });
  for (const stream of [output, errors])
    stream.on('drain', () => output.writableNeedDrain || errors.writableNeedDrain || socket?.resume());

  const onStatus = (final: V1Status): void => {
    status = final;
    end(codeOf(final) === undefined ? final.message : undefined);
  };
  const opened = open(into(output), into(errors), new PassThrough(), onStatus).then(
    (connected) => {
      socket = connected;
      // Proxies close a connection that is silent for long, as that of a quiet step is.
      const ping = setInterval(() => connected.ping(), PING_MS).unref();
      connected.on('close', () => {
        clearInterval(ping);
        end('The connection to the pod was lost.');
      });
      if (ended || connected.protocol !== PROTOCOL) end('Pawl needs Kubernetes 1.30 or later.');
    },
    (error: Error) => end(error.message),
  );

  // A command that has ended takes no more input, which is no fault.
  const send = (frame: Buffer, done: () => void): void =>
    void opened.then(() => (socket && !ended ? socket.send(frame, () => done()) : done()));
  const input = new Writable({
    write: (chunk: Buffer, _encoding, done) => send(Buffer.concat([INPUT_CHANNEL, chunk]), done),
    final: (done) => send(CLOSE_INPUT, done),
  });
  return { input, output, errors, exited, disconnect: () => end() };
}

function codeOf(status: V1Status | undefined): number | undefined {
  if (status?.status === 'Success') return 0;
  const cause = status?.details?.causes?.find(({ reason }) => reason === 'ExitCode');
  return cause && Number(cause.message);
}
