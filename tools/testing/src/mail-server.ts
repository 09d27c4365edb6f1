import type { ParsedMail } from 'mailparser';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';

export type ReceivedMail = ParsedMail & { recipients: string[] };

/** A real SMTP server on loopback. `refuse` may give the code with which to refuse a recipient. */
export async function startMailServer(
  refuse?: (address: string) => number | undefined,
): Promise<{ url: string; received: ReceivedMail[]; stop(): Promise<void> }> {
  // Most tests never need these, and they take a while to load.
  const [{ simpleParser }, { SMTPServer }] = await Promise.all([import('mailparser'), import('smtp-server')]);
  const received: ReceivedMail[] = [];
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS', 'AUTH'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onRcptTo({ address }, _session, done) {
      const responseCode = refuse?.(address);
      done(responseCode === undefined ? null : Object.assign(new Error('Refused'), { responseCode }));
    },
    onData(stream, { envelope }, done) {
      simpleParser(stream).then((mail) => {
        received.push({ ...mail, recipients: envelope.rcptTo.map(({ address }) => address) });
        done();
      }, done);
    },
  });
  // A sender that is killed resets its connection.
  server.on('error', () => undefined);
  const socket = server.listen(0, '127.0.0.1');
  await once(socket, 'listening');
  return {
    url: `smtp://127.0.0.1:${(socket.address() as AddressInfo).port}`,
    received,
    stop: () => new Promise((resolve) => server.close(resolve)),
  };
}
