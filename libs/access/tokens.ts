import { Injectable } from '@nestjs/common';
import { sha256 } from '#event-store/rules/event';
import type { Database, Table } from '#event-store/sql/database';
import { Store } from '#event-store/store';
import type { Token, TokenRole } from './rules/token';

interface TokenRow {
  name: string;
  role: TokenRole;
  hash: string;
  created_at: string;
  created_by: string;
  /** Empty while the token is in use, so the key allows one such to a name. */
  revoked_at: string;
  revoked_by: string;
}

export const TOKENS: Table<TokenRow> = {
  name: 'tokens',
  columns: {
    name: 'text',
    role: 'text',
    hash: 'text',
    created_at: 'text',
    created_by: 'text',
    revoked_at: 'text',
    revoked_by: 'text',
  },
  key: ['name', 'revoked_at'],
  unique: ['hash'],
};

/** Neither events nor a read model: an exported log lets nobody in, and a rebuild locks nobody out. */
@Injectable()
export class Tokens {
  private created = false;

  constructor(private readonly store: Store) {}

  all(): Promise<Token[]> {
    return this.select('ORDER BY created_at, name');
  }

  /** Revoked ones count, so that revoking the last token does not open the API to all. */
  async haveBeenSetUp(): Promise<boolean> {
    return (await this.select('LIMIT 1')).length > 0;
  }

  async inUse(secret: string): Promise<Token | undefined> {
    return (await this.select("WHERE hash = ? AND revoked_at = ''", sha256(secret)))[0];
  }

  /** Undefined if the name is in use. */
  async add({ name, role }: Pick<Token, 'name' | 'role'>, secret: string, actor: string): Promise<Token | undefined> {
    const created = { created_at: this.now(), created_by: actor, revoked_at: '', revoked_by: '' };
    const row = { name, role, hash: sha256(secret), ...created };
    await (await this.db()).write((sql) => sql.insert(TOKENS, [row], 'DO NOTHING'));
    return this.inUse(secret);
  }

  /** Undefined if no token in use has the name. */
  async revoke(name: string, actor: string): Promise<Token | undefined> {
    const now = this.now();
    const update = "UPDATE tokens SET revoked_at = ?, revoked_by = ? WHERE name = ? AND revoked_at = ''";
    const changed = await (await this.db()).write((sql) => sql.run(update, now, actor, name));
    return changed > 0 ? (await this.select('WHERE name = ? AND revoked_at = ?', name, now))[0] : undefined;
  }

  private now(): string {
    return new Date(this.store.clock()).toISOString();
  }

  private async select(clauses: string, ...parameters: string[]): Promise<Token[]> {
    const rows = await (await this.db()).all<TokenRow>(`SELECT * FROM tokens ${clauses}`, ...parameters);
    return rows.map((row) => ({
      name: row.name,
      role: row.role,
      createdAt: row.created_at,
      createdBy: row.created_by,
      revokedAt: row.revoked_at || null,
      revokedBy: row.revoked_by || null,
    }));
  }

  private async db(): Promise<Database> {
    if (!this.created) await this.store.db.create(TOKENS);
    this.created = true;
    return this.store.db;
  }
}
