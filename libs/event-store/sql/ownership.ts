/**
 * Which tables are Elnota's. A database may be shared with other applications, so nothing is created, used or dropped
 * under a name that one of them has taken.
 *
 * Elnota marks each table that it creates, by the name of its primary key. The mark goes with the table: it survives a
 * dump and a restore, and another table that is later given the same name does not have it.
 */
import { ValidationError } from '#basics';
import { PERMANENT_TABLES, UNMARKED_TABLES } from './unmarked-tables';

/** Something that holds a name in a schema, as the database's catalog describes it. */
export interface SchemaObject {
  readonly name: string;
  /** Such as `table`, `view` or `index`. */
  readonly kind: string;
  /** The table that an index is on. For anything else, its own name. */
  readonly parent: string;
  /** The name of a table's primary key. */
  readonly key: string;
  /** A table's columns in order, with spaces between. One that Elnota would not have defined so is given as `?`. */
  readonly columns: string;
}

/** The name of the primary key that marks a table as Elnota's. */
export function markOf(table: string): string {
  return `elnota_${table}_key`;
}

/** Whether it has the columns of the first release's table of that name, and more after them. */
function hasAddedColumns({ name, kind, columns }: SchemaObject): boolean {
  return (
    kind === 'table' && Object.hasOwn(UNMARKED_TABLES, name) && columns.startsWith(`${UNMARKED_TABLES[name] ?? ''} `)
  );
}

function isOwnTable(object: SchemaObject): boolean {
  const { name, kind, key, columns } = object;
  if (kind === 'table' && (key === markOf(name) || columns === UNMARKED_TABLES[name])) return true;
  return PERMANENT_TABLES.includes(name) && hasAddedColumns(object);
}

/** What a schema held when it was read. `place` names it in messages, and `id` is the same however it is addressed. */
export class Catalog {
  readonly ownTables: readonly string[];
  private readonly foreign: readonly SchemaObject[];

  constructor(
    readonly place: string,
    objects: readonly SchemaObject[] = [],
    readonly id?: string,
  ) {
    this.ownTables = objects.filter(isOwnTable).map(({ name }) => name);
    this.foreign = objects.filter(({ parent }) => !this.ownTables.includes(parent));
  }

  /** Refuses if someone else has any of these names. */
  expectFree(names: readonly string[]): void {
    const taken = this.foreign.filter(({ name }) => names.includes(name));
    const altered = taken
      .filter(hasAddedColumns)
      .map(
        ({ name }) =>
          `the table ${name} has Elnota's columns and more: if they were added to Elnota's table, drop them`,
      );
    if (altered.length > 0) throw new ValidationError('inconsistent', altered).at(this.place);
    if (taken.length > 0) throw this.refusal(taken, 'and Elnota needs that name');
  }

  /** Refuses if it holds only what others have made. This is for a file, whose settings apply to all that is in it. */
  expectOwnOrEmpty(): void {
    if (this.ownTables.length === 0 && this.foreign.length > 0)
      throw this.refusal(this.foreign.slice(0, 1), "so the file is another application's");
  }

  private refusal(objects: readonly SchemaObject[], consequence: string): ValidationError {
    const problems = objects.map(({ kind, name }) => `the ${kind} ${name} was not made by Elnota, ${consequence}`);
    return new ValidationError('already-exists', [...problems, 'give Elnota a file, database or schema of its own']).at(
      this.place,
    );
  }
}
