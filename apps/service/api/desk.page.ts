import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { FastifyInstance } from 'fastify';
import { PACKAGE_ROOT } from '#basics';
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
  // Asked about at every load, so the page is never older than the API.
  'cache-control': 'no-cache',
};

const FILES = [
  ['/', 'index.html', 'text/html'],
  ['/desk/main.js', 'main.js', 'text/javascript'],
  ['/desk/main.css', 'main.css', 'text/css'],
  ['/desk/icon.svg', 'icon.svg', 'image/svg+xml'],
] as const;

/** Delivers what the build has made of apps/desk. It holds no data, so it needs no token. */
export function deskPage(server: FastifyInstance): void {
  for (const [path, name, type] of FILES) {
    server.get(path, async ({ headers }, reply) => {
      const text = await readFile(join(PACKAGE_ROOT, 'dist', 'desk', name), 'utf8');
      const etag = `"${sha256(text)}"`;
      reply.headers({ ...HEADERS, etag });
      return headers['if-none-match'] === etag
        ? reply.status(304).send()
        : reply.type(`${type}; charset=utf-8`).send(text);
    });
  }
}
