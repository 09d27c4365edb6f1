import { Controller, Get, Req, Res } from '@nestjs/common';
import { notFound } from '@pawl/contracts';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import path from 'node:path';

// The build puts the app beside the bundle.
const ROOT = path.join(__dirname, 'web');
const PAGES = /^\/((pipelines|templates|validator|audit|operations|users|account)(\/|$)|$)/;
const ASSET = /^\/assets\/[\w-][\w.-]*\.(js|css|svg|woff2)$/;
const TYPES: Record<string, string> = {
  js: 'text/javascript; charset=utf-8',
  css: 'text/css; charset=utf-8',
  svg: 'image/svg+xml',
  woff2: 'font/woff2',
};

/** The nonce is for the one style sheet that the editor writes. */
const policyWith = (nonce: string): string =>
  [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self'",
    "font-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ].join('; ');

async function built(file: string, missing: string): Promise<Buffer> {
  try {
    return await readFile(path.join(ROOT, file));
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    throw ['ENOENT', 'ENAMETOOLONG'].includes(code) ? notFound(missing) : error;
  }
}

/** Serves the web app's files. They hold no data, so they need no sign-in. */
@Controller()
export class WebAppController {
  @Get('*')
  async serve(
    @Req() { url, headers }: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Buffer | string> {
    const [pathname = ''] = url.split('?');
    void reply.header('x-content-type-options', 'nosniff');
    const extension = ASSET.exec(pathname)?.[1];
    if (extension) return this.asset(reply, pathname, extension, /\bgzip\b/.test(headers['accept-encoding'] ?? ''));

    if (!PAGES.test(pathname)) {
      // A person gets the app's own page for a wrong address, and a program the API's answer.
      if (/^\/v\d/.test(pathname) || !headers.accept?.includes('text/html')) throw notFound('Not Found');
      void reply.status(404);
    }
    const page = await built('index.html', 'The web app has not been built; run `npm run build`');
    const nonce = randomBytes(16).toString('base64');
    void reply.type('text/html; charset=utf-8').headers({
      'content-security-policy': policyWith(nonce),
      'cross-origin-opener-policy': 'same-origin',
      'referrer-policy': 'same-origin',
      'cache-control': 'no-store',
    });
    return page.toString().replace('STYLE_NONCE', nonce);
  }

  /** An asset's name holds the hash of its content, and the build leaves a compressed copy of each text. */
  private async asset(reply: FastifyReply, file: string, extension: string, takesGzip: boolean): Promise<Buffer> {
    const compressed = takesGzip && extension !== 'woff2';
    const content = await built(compressed ? `${file}.gz` : file, 'Not Found');
    if (compressed) void reply.header('content-encoding', 'gzip');
    void reply.headers({
      'content-type': TYPES[extension],
      'cache-control': 'public, max-age=31536000, immutable',
      vary: 'accept-encoding',
    });
    return content;
  }
}
