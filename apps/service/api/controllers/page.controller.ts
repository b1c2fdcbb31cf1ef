import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Controller, Get, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { PACKAGE_ROOT, present } from '#basics';
import { sha256 } from '#event-store';

/** The page can run only its own script, speak only to its own service, and turn no text into markup. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
];

const HEADERS = {
  'content-security-policy': POLICY.join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  // The browser checks its copy at every load, so the page is never older than the API.
  'cache-control': 'no-cache',
};

export const PAGE_FILES = new Map([
  ['/', { name: 'index.html', type: 'text/html' }],
  ['/desk/main.js', { name: 'main.js', type: 'text/javascript' }],
  ['/desk/main.css', { name: 'main.css', type: 'text/css' }],
  ['/desk/icon.svg', { name: 'icon.svg', type: 'image/svg+xml' }],
]);

/** Delivers what the build has made of apps/desk. It holds no data, so it needs no token. */
@Controller()
@ApiExcludeController()
export class PageController {
  @Get([...PAGE_FILES.keys()])
  async file(@Res() reply: FastifyReply): Promise<void> {
    const { routeOptions, headers } = reply.request;
    const { name, type } = present(PAGE_FILES.get(routeOptions.url ?? ''), 'the file');
    const text = await readFile(join(PACKAGE_ROOT, 'dist', 'desk', name), 'utf8');
    const etag = `"${sha256(text)}"`;
    reply.headers({ ...HEADERS, etag });
    if (headers['if-none-match'] === etag) reply.status(304).send();
    else reply.type(`${type}; charset=utf-8`).send(text);
  }
}
