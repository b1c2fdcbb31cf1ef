/** A database on which some tables are stored under other names than those that the queries use. */
import {
  type CompiledQuery,
  OperationNodeTransformer,
  type QueryCompiler,
  type QueryResult,
  type TableNode,
} from 'kysely';
import { memoized } from '#basics';
import { AutoCommitting, Connection, type Dialect } from './connection';
import type { Database, OnConflict, Sql, WriteOptions } from './database';
import type { Catalog } from './ownership';
import type { RowOf, Table } from './table';

class Renamer extends OperationNodeTransformer {
  constructor(private readonly names: ReadonlyMap<string, string>) {
    super();
  }

  protected override transformTable(node: TableNode): TableNode {
    const { identifier } = node.table;
    const name = this.names.get(identifier.name) ?? identifier.name;
    return { ...node, table: { ...node.table, identifier: { ...identifier, name } } };
  }
}

interface Renaming {
  readonly dialect: Dialect;
  stored<T extends Table>(table: T): T;
}

function renamingOf(dialect: Dialect, names: ReadonlyMap<string, string>): Renaming {
  const createQueryCompiler = (): QueryCompiler => {
    const compiler = dialect.createQueryCompiler();
    return { compileQuery: (node, id) => compiler.compileQuery(new Renamer(names).transformNode(node), id) };
  };
  const stored = memoized((table: Table): Table => ({ ...table, name: names.get(table.name) ?? table.name }));
  return { dialect: { ...dialect, createQueryCompiler }, stored: stored as Renaming['stored'] };
}

class RenamedConnection extends Connection {
  constructor(
    private readonly sql: Sql,
    private readonly renaming: Renaming,
    private readonly check?: (text: string) => void,
  ) {
    super(renaming.dialect);
  }

  executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    this.check?.(query.sql);
    return this.sql.executeQuery(query);
  }

  insert<T extends Table>(table: T, rows: readonly RowOf<T>[], onConflict?: OnConflict<T>): Promise<void> {
    return this.sql.insert(this.renaming.stored(table), rows, onConflict);
  }

  create(table: Table): Promise<void> {
    return this.sql.create(this.renaming.stored(table));
  }

  override dropOwn(names: readonly string[]): Promise<void> {
    return this.sql.dropOwn(names);
  }

  catalog(): Promise<Catalog> {
    return this.sql.catalog();
  }
}

export class RenamedDatabase extends AutoCommitting implements Database {
  private readonly renaming: Renaming;

  constructor(
    private readonly db: Database,
    names: ReadonlyMap<string, string>,
  ) {
    const renaming = renamingOf(db.dialect as Dialect, names);
    super(renaming.dialect);
    this.renaming = renaming;
  }

  write<T>(work: (sql: Connection) => Promise<T>, options?: WriteOptions): Promise<T> {
    return this.db.write((sql) => work(new RenamedConnection(sql, this.renaming)), options);
  }

  /** `check` is shown the text of each query, and may refuse it by throwing. */
  snapshot<T>(work: (sql: Connection) => Promise<T>, check?: (text: string) => void): Promise<T> {
    return this.db.snapshot((sql) => work(new RenamedConnection(sql, this.renaming, check)));
  }

  purge(): Promise<void> {
    return this.db.purge();
  }

  close(): Promise<void> {
    return this.db.close();
  }

  protected read<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    return this.db.executeQuery(query);
  }
}
