import { StreamableFile } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import path from 'node:path';
import type { Readable } from 'node:stream';

const TEXT = 'text/plain; charset=utf-8';
const BYTES = 'application/octet-stream';

// Scripts are plain text on purpose: with nosniff, no page of this origin can run an artifact.
const TYPES = new Map(
  Object.entries({
    'text/html; charset=utf-8': 'html htm',
    'text/css; charset=utf-8': 'css',
    'application/json': 'json',
    'application/zip': 'zip',
    'image/png': 'png',
    'image/jpeg': 'jpg jpeg',
    'image/gif': 'gif',
    'image/webp': 'webp',
    'image/svg+xml': 'svg',
    'video/mp4': 'mp4',
    'video/webm': 'webm',
    [TEXT]: 'txt log out md csv tsv xml yaml yml toml diff patch info js mjs cjs ts sh py',
  }).flatMap(([type, extensions]) => extensions.split(' ').map((extension) => [`.${extension}`, type])),
);

// The sandbox gives a page an origin of its own and no scripts, so it reaches neither the app nor its session.
const POLICY = "sandbox; default-src 'none'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; media-src 'self'";

/** Answers with content that a build made, which is therefore not to be trusted. */
export function download(
  reply: FastifyReply,
  content: Readable,
  { name, size, inline }: { name: string; size?: number; inline?: boolean },
): StreamableFile {
  const base = path.posix.basename(name);
  const plain = base.replace(/[^\w .@+=-]/g, '_');
  const escaped = encodeURIComponent(base).replace(/['()*]/g, (each) => `%${each.charCodeAt(0).toString(16)}`);
  const exact = plain === base ? '' : `; filename*=UTF-8''${escaped}`;
  void reply.headers({ 'content-security-policy': POLICY, 'x-content-type-options': 'nosniff' });
  return new StreamableFile(content, {
    type: TYPES.get(path.posix.extname(base).toLowerCase()) ?? BYTES,
    disposition: `${inline ? 'inline' : 'attachment'}; filename="${plain}"${exact}`,
    length: size,
  });
}
