/** The places where the same Kysely query must be written differently for SQLite and for PostgreSQL. */
import {
  type BinaryOperationNode,
  type Dialect as KyselyDialect,
  OperatorNode,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  PrimitiveValueListNode,
  type RawBuilder,
  sql,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely';

export interface Dialect extends Omit<KyselyDialect, 'createDriver'> {
  list(texts: readonly string[]): RawBuilder<{ value: string }>;
}

/** With the whole list as one parameter, a statement's text is the same for every length and can be prepared once. */
class SqliteCompiler extends SqliteQueryCompiler {
  protected override visitBinaryOperation(node: BinaryOperationNode): void {
    if (PrimitiveValueListNode.is(node.rightOperand)) {
      this.visitNode(node.leftOperand);
      this.append(` ${isNegated(node) ? 'not in' : 'in'} (select value from json_each(`);
      this.appendValue(node.rightOperand.values);
      this.append('))');
    } else super.visitBinaryOperation(node);
  }

  /** SQLite's `like` ignores the case of A to Z, as PostgreSQL's `ilike` does in the collation "C". */
  protected override visitOperator({ operator }: OperatorNode): void {
    this.append(operator.replace('ilike', 'like'));
  }
}

class PostgresCompiler extends PostgresQueryCompiler {
  protected override visitBinaryOperation(node: BinaryOperationNode): void {
    if (PrimitiveValueListNode.is(node.rightOperand)) {
      this.visitNode(node.leftOperand);
      this.append(isNegated(node) ? ' <> all(' : ' = any(');
      this.appendValue(node.rightOperand.values);
      this.append(')');
    } else super.visitBinaryOperation(node);
  }
}

function isNegated({ operator }: BinaryOperationNode): boolean {
  return OperatorNode.is(operator) && operator.operator === 'not in';
}

export const SQLITE: Dialect = {
  createAdapter: () => new SqliteAdapter(),
  createIntrospector: (db) => new SqliteIntrospector(db),
  createQueryCompiler: () => new SqliteCompiler(),
  list: (texts) => sql`json_each(${texts})`,
};

export const POSTGRES: Dialect = {
  createAdapter: () => new PostgresAdapter(),
  createIntrospector: (db) => new PostgresIntrospector(db),
  createQueryCompiler: () => new PostgresCompiler(),
  list: (texts) => sql`(select unnest(${texts}::text[]) collate "C" as value)`,
};
