/** Contracts from a table, as the values that a JSON file would have held. Their rules are checked elsewhere. */
import { type Entry, MAX_PROBLEMS, placed, type Problem, quoted, ValidationError } from '#basics';
import { dayAt } from '#calendar';
import {
  beginningOf,
  compact,
  type Content,
  dateIn,
  type DateOrder,
  DateOrderProof,
  findTable,
  isUnitsRow,
  isWorkbook,
  jsonEntries,
  namesSum,
  NumberReader,
  readId,
  readTime,
  type Row,
} from '#tables';
import { type CellType, type ContractColumn, contractColumnOf, WORDS } from './contract-columns';

export interface ContractTableOptions {
  readonly dateOrder?: DateOrder;
  readonly decimal?: 'point' | 'comma';
  readonly sheet?: string;
  /** Is called for each column and row that was not read. */
  readonly onLeftOut?: (what: string) => void;
}

type Fields = Record<string, unknown>;
type Column = ContractColumn & { readonly index: number; readonly name: string };

const MAX_ROWS = 1_000_000;
const CHANGEABLE = ['subscribedKw', 'subscribedWinterKw', 'energyTax', 'customer.vatLiable', 'agreement'];

/** The header is the first row that names at least four fields. */
function headerOf(head: readonly Row[]): { header: Row; columns: Column[] } {
  for (const header of head) {
    const columns = header.cells.flatMap((name, index) => {
      const column = contractColumnOf(name);
      return column ? { ...column, index, name } : [];
    });
    if (columns.length < 4) continue;
    for (const { path, name, index } of columns) {
      const twin = columns.find((other) => other.path === path && other.index > index);
      if (!twin) continue;
      const both = `${quoted(name)} and ${quoted(twin.name)}`;
      throw new ValidationError('duplicate', `row ${header.number}: ${both} are both ${path}`);
    }
    return { header, columns };
  }
  const example = 'id, meteringPoint, tariff, customer.id, from';
  throw new ValidationError('missing', `is neither JSON nor a table with a header such as ${example}`);
}

function dateOrderOf(rows: readonly Row[], columns: readonly Column[]): DateOrder {
  const proof = new DateOrderProof();
  for (const { number, cells } of rows) {
    for (const { type, index } of columns) {
      const order = type === 'day' ? proof.see(cells[index] ?? '', number) : undefined;
      if (order) return order;
    }
  }
  return proof.conclude(false, 'write dates as 2025-01-31');
}

function readDay(cell: string, order: DateOrder): string {
  const date = dateIn(cell) ?? '';
  try {
    if (/^([T ]0?0:00(:00)?)?$/.test(cell.slice(date.length))) return dayAt(readTime(date, order).ms);
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
  }
  throw new ValidationError('invalid', `must be a day such as 2025-01-31, not ${quoted(cell)}`);
}

function readFlag(cell: string): boolean {
  const word = compact(cell).replace(/^([01])0$/, '$1');
  if (/^(true|yes|y|ja|j|sant|x|1|false|no|n|nej|falskt|0)$/.test(word)) return !/^[fn0]/.test(word);
  throw new ValidationError('invalid', `must be yes or no, not ${quoted(cell)}`);
}

function nested(fields: Fields): Fields {
  const value: Fields = {};
  for (const [path, field] of Object.entries(fields)) {
    const keys = path.split('.');
    const holder = keys.slice(0, -1).reduce((parent, key) => (parent[key] ??= {}) as Fields, value);
    holder[keys.at(-1) ?? ''] = field;
  }
  return value;
}

/** A row with `changeFrom` changes the contract of that id above it. Its other cells must be empty or as they were. */
function addChange(contract: Fields | undefined, { changeFrom, ...fields }: Fields): void {
  if (!contract)
    throw new ValidationError(
      'not-found',
      `changes the contract ${quoted(fields.id ?? '')}, which no row above it has`,
    );
  const change: Fields = { from: changeFrom };
  for (const [path, value] of Object.entries(fields)) {
    if (CHANGEABLE.includes(path)) change[path.replace('customer.', '')] = value;
    else if (value !== contract[path])
      throw new ValidationError('not-allowed', `${path}: cannot change from one month to the next`, path.split('.'));
  }
  ((contract.changes ??= []) as Fields[]).push(change);
}

/** Whether a row is a sum, a row of units or a lone word such as a footer. */
function isNoContract({ cells }: Row, columns: readonly Column[]): boolean {
  const [first = '', second] = cells.filter(Boolean);
  const hasTariff = columns.some(({ path, index }) => path === 'tariff' && cells[index]);
  return isUnitsRow(cells) || (!hasTariff && namesSum(first)) || (!second && !/\d/.test(first));
}

async function contractsFromTable(content: Content, options: ContractTableOptions): Promise<Entry[]> {
  const { sheet, layout } = await findTable(content, headerOf, options.sheet);
  const { header, columns } = layout;
  const rows: Row[] = [];
  for await (const batch of sheet.rows()) {
    for (const row of batch) if (row.number > header.number) rows.push(row);
    if (rows.length > MAX_ROWS)
      throw new ValidationError('limit-exceeded', 'has more than a million rows: split the file');
  }
  for (const name of header.cells)
    if (name && !contractColumnOf(name)) options.onLeftOut?.(`the column ${quoted(name)}`);

  const order = options.dateOrder ?? dateOrderOf(rows, columns);
  const numbers = new NumberReader(sheet, options.decimal);
  const readers: Record<CellType, (cell: string, row: number) => unknown> = {
    id: readId,
    text: (cell) => cell.normalize('NFC').replaceAll('\u00a0', ' '),
    day: (cell) => readDay(cell, order),
    flag: readFlag,
    word: (cell) => WORDS.get(compact(cell)) ?? cell.toLowerCase(),
    number(cell, row) {
      const value = numbers.read(cell.replace(/ ?kW$/i, ''), row);
      return Number.isNaN(value) ? undefined : value;
    },
  };
  const fieldsOf = ({ number, cells }: Row): Fields => {
    if (cells.slice(header.cells.length).some(Boolean))
      throw new ValidationError('unreadable', 'has more cells than there are headers');
    const fields: Fields = {};
    for (const { path, type, index, name } of columns) {
      try {
        if (cells[index]) fields[path] = readers[type](cells[index], number);
      } catch (error) {
        throw placed(error, quoted(name), path.split('.'));
      }
    }
    return fields;
  };

  const contracts: { place: string; fields: Fields }[] = [];
  const byId = new Map<unknown, Fields>();
  const problems: Problem[] = [];
  for (const row of rows) {
    const place = `row ${row.number}`;
    if (isNoContract(row, columns)) {
      options.onLeftOut?.(`${place}: ${quoted(row.cells.filter(Boolean).join(' '))}`);
      continue;
    }
    try {
      const fields = fieldsOf(row);
      if (fields.changeFrom) addChange(byId.get(fields.id), fields);
      else {
        contracts.push({ place, fields });
        byId.set(fields.id, fields);
      }
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      if (problems.push(...error.at(place).problems) >= MAX_PROBLEMS) break;
    }
  }
  if (rows.length === 0) throw new ValidationError('missing', `row ${header.number}: has no rows below its header`);
  if (problems.length > 0) throw new ValidationError(problems);
  numbers.finish();
  return contracts.map(({ place, fields }) => ({ place, value: nested(fields) }));
}

/** Contracts from JSON or from a table, whichever the file is. */
export async function readContractEntries(content: Content, options: ContractTableOptions = {}): Promise<Entry[]> {
  const isJson =
    !(await isWorkbook(content.bytes)) && /^\s*([[{]|\/\/|```json|$)/.test(await beginningOf(content.text));
  return isJson ? jsonEntries(content) : contractsFromTable(content, options);
}
