import type { Socket } from 'node:net';
import type { Readable, Writable } from 'node:stream';

const [OPEN, DATA, END, CLOSE] = [0, 1, 2, 3];
/** A frame starts with its kind (1 byte), its connection (4) and the length of its data (4). */
const HEADER_BYTES = 9;
const MAX_DATA_BYTES = 1024 * 1024;
const MAX_CONNECTIONS = 256;

/** Carries many connections over one pair of streams. The other end may be a build's, so nothing it sends is trusted. */
export class Multiplexer {
  private readonly sockets = new Map<number, Socket>();
  private lastId = 0;

  constructor(private readonly output: Writable) {
    output.on('drain', () => this.sockets.forEach((socket) => socket.resume()));
  }

  /** Has the other end dial, and joins `socket` to what it reaches. */
  forward(socket: Socket): void {
    this.send(OPEN, ++this.lastId);
    this.adopt(this.lastId, socket);
  }

  /** Serves until `input` ends or makes no sense, and then closes every connection. It never rejects. */
  async serve(input: Readable, dial?: () => Socket): Promise<void> {
    let unread: Buffer = Buffer.alloc(0);
    try {
      for await (const chunk of input) {
        unread = Buffer.concat([unread, chunk as Buffer]);
        while (unread.length >= HEADER_BYTES) {
          const end = HEADER_BYTES + unread.readUInt32BE(5);
          if (end > HEADER_BYTES + MAX_DATA_BYTES) return;
          if (unread.length < end) break;
          await this.receive(unread.readUInt8(0), unread.readUInt32BE(1), unread.subarray(HEADER_BYTES, end), dial);
          unread = unread.subarray(end);
        }
      }
    } catch {
      // The sandbox is gone.
    } finally {
      this.sockets.forEach((socket) => socket.destroy());
    }
  }

  private async receive(kind: number, id: number, data: Buffer, dial?: () => Socket): Promise<void> {
    const socket = this.sockets.get(id);
    if (socket) {
      if (kind === DATA) await new Promise((resolve) => socket.write(data, resolve));
      if (kind === END) socket.end();
      if (kind === CLOSE) socket.destroy();
    } else if (kind === OPEN) {
      if (dial && this.sockets.size < MAX_CONNECTIONS) this.adopt(id, dial());
      else if (!this.output.writableNeedDrain) this.send(CLOSE, id);
    }
  }

  private adopt(id: number, socket: Socket): void {
    this.sockets.set(id, socket);
    socket
      .on('data', (data: Buffer) => this.send(DATA, id, data) || socket.pause())
      .on('end', () => this.send(END, id))
      .on('error', () => undefined)
      .on('close', () => this.sockets.delete(id) && this.send(CLOSE, id));
  }

  private send(kind: number, id: number, data: Buffer = Buffer.alloc(0)): boolean {
    const header = Buffer.alloc(HEADER_BYTES, kind);
    header.writeUInt32BE(id, 1);
    header.writeUInt32BE(data.length, 5);
    return this.output.write(Buffer.concat([header, data]));
  }
}
