/** Contracts from a table, as the values that a JSON file would have held. Their rules are checked elsewhere. */
import { type Entry, MAX_PROBLEMS, type Problem, quoted, ValidationError } from '#basics';
import { type Content, type Fields, isJson, jsonEntries, nested, type RecordOptions, recordsIn } from '#tables';
import { CONTRACT_LAYOUT } from './contract-columns';

const MAX_ROWS = 1_000_000;
const CHANGEABLE = ['subscribedKw', 'subscribedWinterKw', 'energyTax', 'customer.vatLiable', 'agreement'];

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

async function contractsFromTable(content: Content, options: RecordOptions): Promise<Entry[]> {
  const contracts: { place: string; fields: Fields }[] = [];
  const byId = new Map<unknown, Fields>();
  const problems: Problem[] = [];
  let count = 0;
  for await (const rows of recordsIn(content, CONTRACT_LAYOUT, options)) {
    if ((count += rows.length) > MAX_ROWS)
      throw new ValidationError('limit-exceeded', 'has more than a million rows: split the file');
    for (const row of rows) {
      try {
        const fields = row.read();
        if (fields.changeFrom) addChange(byId.get(fields.id), fields);
        else {
          contracts.push({ place: row.place, fields });
          byId.set(fields.id, fields);
        }
      } catch (error) {
        if (!(error instanceof ValidationError)) throw error;
        if (problems.push(...error.at(row.place).problems) >= MAX_PROBLEMS) throw new ValidationError(problems);
      }
    }
  }
  if (problems.length > 0) throw new ValidationError(problems);
  return contracts.map(({ place, fields }) => ({ place, value: nested(fields) }));
}

/** Contracts from JSON or from a table, whichever the file is. */
export async function readContractEntries(content: Content, options: RecordOptions = {}): Promise<Entry[]> {
  return (await isJson(content)) ? jsonEntries(content) : contractsFromTable(content, options);
}
