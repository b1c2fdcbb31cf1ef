import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const root = mkdtempSync(join(tmpdir(), 'elnota-test-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A path in a new folder, which goes when the test file ends. */
export function scratchPath(name: string) {
  return join(mkdtempSync(join(root, 'case-')), name);
}

/** Writes a scratch file. Anything but text or bytes is written as JSON. */
export function scratchFile(name: string, content: unknown) {
  const path = scratchPath(name);
  writeFileSync(path, typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content));
  return path;
}
