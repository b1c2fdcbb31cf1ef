import { Injectable } from '@nestjs/common';
import { indexBy } from '#basics';
import { type Database, defineTable, type Select, sha256, Store, type Table } from '#event-store';
import type { NewToken, Token, TokenRole } from './rules/token';

const TOKENS = defineTable({
  name: 'tokens',
  columns: {
    name: 'text',
    role: 'text',
    hash: 'text',
    created_at: 'text',
    created_by: 'text',
    /** This is empty while the token is in use, so the key allows only one token in use for each name. */
    revoked_at: 'text',
    revoked_by: 'text',
  },
  key: ['name', 'revoked_at'],
  unique: ['hash'],
});

/** The limits of those tokens that have any. An empty column sets none. */
const LIMITS = defineTable({
  name: 'token_limits',
  columns: { hash: 'text', company: 'text', expires: 'text' },
  key: ['hash'],
});

export const ACCESS_TABLES: readonly Table[] = [TOKENS, LIMITS];

/** A token with limits is hashed differently, so that a version which knows no limits does not let it in at all. */
const hashOf = (secret: string, hasLimits: boolean): string => sha256(hasLimits ? `limited ${secret}` : secret);

type TokenQuery = Select<typeof TOKENS>;

/** Tokens are neither events nor a read model, so an exported log lets nobody in and a rebuild locks nobody out. */
@Injectable()
export class Tokens {
  private hasTables = false;

  constructor(private readonly store: Store) {}

  all(): Promise<Token[]> {
    return this.select((tokens) => tokens.orderBy('created_at').orderBy('name'));
  }

  /** Revoked ones count, so that revoking the last token does not open the API to all. */
  async haveBeenSetUp(): Promise<boolean> {
    return (await this.select((tokens) => tokens.limit(1))).length > 0;
  }

  /** The token with this secret, unless it has been revoked. It may have expired. */
  async inUse(secret: string): Promise<Token | undefined> {
    const hashes = [hashOf(secret, false), hashOf(secret, true)];
    return (await this.select((tokens) => tokens.where('hash', 'in', hashes).where('revoked_at', '=', '')))[0];
  }

  /** Gives undefined if the name is in use. */
  async add({ name, role, company, expires }: NewToken, secret: string, actor: string): Promise<Token | undefined> {
    const hasLimits = Boolean(company ?? expires);
    const hash = hashOf(secret, hasLimits);
    const row = { name, role, hash, created_at: this.now(), created_by: actor, revoked_at: '', revoked_by: '' };
    await (
      await this.db()
    ).write(async (sql) => {
      await sql.insert(TOKENS, [row], (conflict) => conflict.doNothing());
      if (hasLimits) await sql.insert(LIMITS, [{ hash, company: company ?? '', expires: expires ?? '' }]);
    });
    return this.inUse(secret);
  }

  /** Gives undefined if no token in use has the name. */
  async revoke(name: string, actor: string): Promise<Token | undefined> {
    const now = this.now();
    const db = await this.db();
    const { numUpdatedRows } = await db
      .update(TOKENS)
      .set({ revoked_at: now, revoked_by: actor })
      .where('name', '=', name)
      .where('revoked_at', '=', '')
      .executeTakeFirstOrThrow();
    if (numUpdatedRows === 0n) return undefined;
    return (await this.select((tokens) => tokens.where('name', '=', name).where('revoked_at', '=', now)))[0];
  }

  private now(): string {
    return new Date(this.store.clock()).toISOString();
  }

  private async select(narrow: (tokens: TokenQuery) => TokenQuery): Promise<Token[]> {
    const db = await this.db();
    const rows = await narrow(db.from(TOKENS)).selectAll().execute();
    const hashes = rows.map(({ hash }) => hash);
    const limits = indexBy(await db.from(LIMITS).selectAll().where('hash', 'in', hashes).execute(), ({ hash }) => hash);
    return rows.map((row) => ({
      name: row.name,
      role: row.role as TokenRole,
      company: limits.get(row.hash)?.company || null,
      expires: limits.get(row.hash)?.expires || null,
      createdAt: row.created_at,
      createdBy: row.created_by,
      revokedAt: row.revoked_at || null,
      revokedBy: row.revoked_by || null,
    }));
  }

  private async db(): Promise<Database> {
    if (!this.hasTables) for (const table of ACCESS_TABLES) await this.store.db.create(table);
    this.hasTables = true;
    return this.store.db;
  }
}
