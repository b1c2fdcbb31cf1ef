import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import {
  chain,
  connect,
  emptyStream,
  type EventLog,
  type EventReference,
  type LoggedEvent,
  pagesOf,
  START,
  type StoreAddress,
} from '#event-store';

const STAMP = { actor: 'Åsa', recordedAt: '2025-01-08T03:10:00.000Z' };

/** Events with these bodies, from the start of a stream or after one of its events. */
export function eventsOf(after: string | EventReference, ...bodies: unknown[]) {
  const drafts = bodies.map((body) => ({ type: 'Noted', version: 1, data: JSON.stringify(body) }));
  return chain(typeof after === 'string' ? emptyStream(after) : after, drafts, STAMP);
}

export const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

export async function wholeLog(log: EventLog, after = START) {
  const events: LoggedEvent[] = [];
  for await (const page of pagesOf(log, after)) events.push(...page.events);
  return events;
}

/** Opens stores that are closed when the test ends. `db` is the one with the read models. */
export function opener() {
  const opened: { close(): Promise<void> }[] = [];
  afterEach(() => Promise.all(opened.splice(0).map((each) => each.close())));
  return async (address: StoreAddress) => {
    const { log, db, modelsDb } = await connect(address);
    opened.push(log, db, modelsDb);
    return { log, db: modelsDb };
  };
}

/** For `rejects.toMatchObject`. To jest, an error from a native module is not always an Error. */
export const saying = (pattern: RegExp) => ({ message: expect.stringMatching(pattern) });

/** A promise, and the means to settle it from outside. */
export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

/** Runs `writer.ts` in a process of its own, after the shell commands in `before`. */
export function runWriter(address: StoreAddress, count: number, bytes = 0, before = '') {
  const node = [process.execPath, '-r', join(__dirname, 'typescript.js'), join(__dirname, 'writer.ts')];
  const args = [JSON.stringify(address), `${count}`, `${bytes}`];
  return promisify(execFile)('sh', ['-c', `${before} exec "$@"`, 'sh', ...node, ...args]);
}
