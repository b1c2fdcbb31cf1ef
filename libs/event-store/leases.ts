import { randomUUID } from 'node:crypto';
import type { Database } from './sql/database';
import { defineTable } from './sql/table';

export const LEASES = defineTable({
  name: 'leases',
  columns: { name: 'text', holder: 'text', until_ms: 'integer' },
  key: ['name'],
});

/** The lease of a process that has ended is free after this long. */
const LEASE_MS = 6000;
export const RENEW_MS = LEASE_MS / 4;

/**
 * Lets processes share out work. A lease only saves effort: all work stays safe if two do it at once, as they may after a
 * pause or when their clocks disagree. Leases go by the machine's own time, and one that is far ahead of it is free too.
 */
export class Leases {
  private created = false;

  constructor(private readonly db: Database) {}

  /** Takes or renews the lease, unless another holder has it. */
  async take(name: string, holder: string): Promise<boolean> {
    await this.create();
    const nowMs = Date.now();
    return this.db.write(
      async (sql) => {
        await sql
          .deleteFrom(LEASES)
          .where('name', '=', name)
          .where((eb) => eb('holder', '=', holder).or(eb.not(eb.between('until_ms', nowMs, nowMs + 2 * LEASE_MS))))
          .execute();
        await sql.insert(LEASES, [{ name, holder, until_ms: nowMs + LEASE_MS }], (conflict) => conflict.doNothing());
        const row = await sql.from(LEASES).select('holder').where('name', '=', name).executeTakeFirst();
        return row?.holder === holder;
      },
      { durable: false },
    );
  }

  async release(name: string, holder: string): Promise<void> {
    await this.db.write(
      (sql) => sql.deleteFrom(LEASES).where('name', '=', name).where('holder', '=', holder).execute(),
      {
        durable: false,
      },
    );
  }

  /** The names of the leases that are held now, in order. */
  async held(): Promise<string[]> {
    await this.create();
    const [rows, nowMs] = [await this.db.from(LEASES).selectAll().orderBy('name').execute(), Date.now()];
    const ended = rows.filter(({ until_ms: untilMs }) => untilMs < nowMs);
    for (const { name, holder } of ended) await this.release(name, holder);
    return rows.filter((row) => !ended.includes(row)).map(({ name }) => name);
  }

  /** Does the work under the lease, and returns true. If another holder has the lease, it returns false at once. */
  async holding(name: string, work: () => Promise<unknown>): Promise<boolean> {
    const holder = randomUUID();
    if (!(await this.take(name, holder))) return false;
    // A lease that cannot be renewed or released runs out by itself.
    let renewed: Promise<unknown> = Promise.resolve();
    const timer = setInterval(() => void (renewed = this.take(name, holder).catch(() => undefined)), RENEW_MS);
    try {
      await work();
      return true;
    } finally {
      clearInterval(timer);
      await renewed.then(() => this.release(name, holder)).catch(() => undefined);
    }
  }

  private async create(): Promise<void> {
    if (!this.created) await this.db.create(LEASES);
    this.created = true;
  }
}
