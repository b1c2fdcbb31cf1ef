import { statSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { backOff } from 'exponential-backoff';
import {
  type BinaryOperationNode,
  type CompiledQuery,
  type OperatorNode,
  PrimitiveValueListNode,
  type QueryResult,
  type SelectModifierNode,
  sql,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely';
import { LRUCache } from 'lru-cache';
import { breathe, messageOf } from '#basics';
import { StoreUnavailable } from '../log/faults';
import { Connection, type Dialect } from '../sql/connection';
import type { OnConflict } from '../sql/database';
import { Catalog, type SchemaObject } from '../sql/ownership';
import { definitionOf, namesOf, type RowOf, type Table } from '../sql/table';

/** How long to wait for another process to finish its write. */
const MAX_WAIT_MS = 300_000;
/** How often a file in use is looked for under its name. */
const LOOK_EVERY_MS = 100;
const TYPES = { text: 'TEXT', integer: 'INTEGER', blob: 'BLOB' };

/** Names are in lower case, since SQLite ignores their case. Only a table's definition tells the name of its key. */
const SCHEMA_OBJECTS = sql<Omit<SchemaObject, 'key'> & { definition: string }>`
  SELECT lower(name) AS name, type AS kind, lower(tbl_name) AS parent, sql AS definition,
    CASE WHEN sql LIKE 'CREATE TABLE%' THEN (
      SELECT group_concat(iif("notnull" AND dflt_value IS NULL AND type IN (${sql.join(Object.values(TYPES))}), name, '?'), ' ' ORDER BY cid)
      FROM pragma_table_xinfo(object.name)) ELSE '' END AS columns
  FROM sqlite_schema AS object WHERE type <> 'trigger' AND name NOT GLOB 'sqlite_*'`;
const KEY_NAME = /CONSTRAINT "?(\w+)"? PRIMARY KEY/i;

class Compiler extends SqliteQueryCompiler {
  /** With the list after `in` as one parameter, a statement's text is the same for every length and is prepared once. */
  protected override visitBinaryOperation(node: BinaryOperationNode): void {
    const list = PrimitiveValueListNode.is(node.rightOperand) && node.rightOperand.values;
    const rightOperand = list ? sql`(select value from json_each(${list}))`.toOperationNode() : node.rightOperand;
    super.visitBinaryOperation({ ...node, rightOperand });
  }

  /** Writers take turns in SQLite, so it has no `for update` and needs none. */
  protected override visitSelectModifier(node: SelectModifierNode): void {
    if (node.modifier !== 'ForUpdate') super.visitSelectModifier(node);
  }

  /** SQLite's `like` ignores the case of A to Z, as PostgreSQL's `ilike` does in the collation "C". */
  protected override visitOperator({ operator }: OperatorNode): void {
    this.append(operator.replace('ilike', 'like'));
  }
}

export const SQLITE: Dialect = {
  createAdapter: () => new SqliteAdapter(),
  createIntrospector: (db) => new SqliteIntrospector(db),
  createQueryCompiler: () => new Compiler(),
  list: (texts) => sql`json_each(${texts})`,
};

export function hasCode(error: unknown, codes: RegExp): boolean {
  return codes.test(String((error as { code?: unknown }).code));
}

const isBusy = (error: unknown): boolean => hasCode(error, /^SQLITE_BUSY/);

/** SQLite has found that a file is not what it wrote. */
export class Damaged extends Error {}

function identityOf(path: string): string | undefined {
  const file = statSync(path, { bigint: true, throwIfNoEntry: false });
  return file && `${file.dev} ${file.ino}`;
}

function bound(parameter: unknown): unknown {
  return Array.isArray(parameter) ? JSON.stringify(parameter) : parameter;
}

/** Gives the same as `statement.all`, which is slower because it builds each object from native code. */
export function rowsOf(statement: Sqlite.Statement, parameters: unknown[]): unknown[] {
  const found = statement.raw().all(parameters) as unknown[][];
  const names = found.length > 0 ? statement.columns().map(({ name }) => name) : [];
  return found.map((values) => {
    const row: Record<string, unknown> = {};
    for (let index = 0; index < names.length; index++) row[names[index] as string] = values[index];
    return row;
  });
}

export class SqliteConnection extends Connection {
  readonly native: Sqlite.Database;
  private readonly statements = new LRUCache<string, Sqlite.Statement>({
    max: 1000,
    memoMethod: (text) => this.native.prepare(text),
  });

  /** Each table's last insert. A caller that always gives the same `onConflict` has it compiled only once. */
  private readonly inserts = new Map<Table, { onConflict: unknown; query: CompiledQuery }>();

  private readonly identity: string | undefined;
  private seenAtMs = 0;

  /** `remedy` says what to do if the file is damaged. */
  constructor(
    private readonly path: string,
    private readonly remedy = 'restore it from a backup',
  ) {
    super(SQLITE);
    this.native = new Sqlite(path, { timeout: 0 });
    this.identity = identityOf(path);
  }

  /** Runs the attempt at once, and again while the file is locked. SQLite's own waiting would block the event loop. */
  async whenFree<T>(attempt: () => T): Promise<T> {
    this.expectInPlace();
    try {
      return attempt();
    } catch (error) {
      if (!isBusy(error)) throw this.failureOf(error);
    }
    const deadlineMs = performance.now() + MAX_WAIT_MS;
    return backOff(() => Promise.resolve(attempt()), {
      retry: (error) => isBusy(error) && performance.now() < deadlineMs,
      numOfAttempts: Infinity,
      maxDelay: 6,
      jitter: 'full',
    }).catch((error: unknown) => {
      throw isBusy(error)
        ? new StoreUnavailable(`${this.path} stays locked by another process`)
        : this.failureOf(error);
    });
  }

  /** SQLite answers without yielding, so work that makes many queries would otherwise keep all else waiting. */
  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    const result = await this.whenFree((): QueryResult<Row> => {
      const [statement, parameters] = [this.statements.memo(query.sql), query.parameters.map(bound)];
      if (statement.reader) return { rows: rowsOf(statement, parameters) as Row[] };
      return { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) };
    });
    await breathe();
    return result;
  }

  /** Prepares one statement, and runs it once for each row. */
  async insert<T extends Table>(table: T, rows: readonly RowOf<T>[], onConflict?: OnConflict<T>): Promise<void> {
    if (rows.length === 0) return;
    const columns = Object.keys(table.columns);
    let last = this.inserts.get(table);
    if (!last || last.onConflict !== onConflict) {
      const placeholders = Object.fromEntries(columns.map((column) => [column, sql`?`]));
      last = { onConflict, query: this.insertInto(table, onConflict).values(placeholders).compile() };
      this.inserts.set(table, last);
    }
    const { query } = last;
    const ofConflict = query.parameters.map(bound);
    await this.whenFree(() => {
      const statement = this.statements.memo(query.sql);
      for (const row of rows) statement.run(...columns.map((column) => row[column]), ...ofConflict);
    });
  }

  async create(table: Table): Promise<void> {
    (await this.catalog()).expectFree(namesOf(table));
    for (const statement of definitionOf(this.kysely, table, TYPES, table.wide ? '' : 'WITHOUT ROWID')) {
      await this.executeQuery(statement.compile());
    }
  }

  async catalog(): Promise<Catalog> {
    const rows = await this.raw(SCHEMA_OBJECTS);
    const objects = rows.map(({ definition, ...object }) => ({ ...object, key: KEY_NAME.exec(definition)?.[1] ?? '' }));
    return new Catalog(this.path, objects, this.identity);
  }

  /** A deleted file can still be read and written here, while other threads and processes make a new one and go on there. */
  expectInPlace(): void {
    if (performance.now() - this.seenAtMs < LOOK_EVERY_MS) return;
    if (identityOf(this.path) !== this.identity)
      throw new StoreUnavailable(`${this.path} has been deleted or replaced while it was in use: start Elnota again`);
    this.seenAtMs = performance.now();
  }

  private failureOf(error: unknown): unknown {
    if (!hasCode(error, /^SQLITE_(CORRUPT|NOTADB)/)) return error;
    return new Damaged(`${this.path} is damaged (${messageOf(error)}): ${this.remedy}`);
  }
}
