/** Contracts from a table, as the values that a JSON file would have held. Their rules are checked elsewhere. */
import { mapKeys } from 'es-toolkit/object/mapKeys';
import { type Entry, indexBy, quoted, ValidationError } from '#basics';
import {
  type Content,
  type Fields,
  forEachEntry,
  isJson,
  jsonEntries,
  nested,
  type RecordOptions,
  recordsIn,
} from '#tables';
import { contractLayout } from './contract-columns';

const MAX_ROWS = 1_000_000;
const CHANGEABLE = ['subscribedKw', 'subscribedWinterKw', 'energyTax', 'customer.vatLiable', 'agreement'];
const WITH_NEW_TARIFF = ['tariff', 'preliminaryKw', 'preliminaryWinterKw'];

interface Options extends RecordOptions {
  /** The names of the parameters that tariffs declare. */
  readonly parameters?: readonly string[];
}

/** A row with `changeFrom` changes the contract of that id. Its other cells must be empty or as they were. */
function addChange(contract: Fields | undefined, { changeFrom, ...fields }: Fields): void {
  if (!contract)
    throw new ValidationError('not-found', `changes the contract ${quoted(fields.id ?? '')}, which no other row has`);
  const changes = (contract.changes ??= []) as Fields[];
  const present: Fields = Object.assign({}, contract, ...changes) as Fields;
  const hasNewTariff = fields.tariff !== undefined && fields.tariff !== present.tariff;
  const change: Fields = { from: changeFrom };
  for (const [path, value] of Object.entries(fields)) {
    if (CHANGEABLE.includes(path) || path.startsWith('parameters.') || (hasNewTariff && WITH_NEW_TARIFF.includes(path)))
      change[path.replace('customer.', '')] = value;
    else if (value !== (WITH_NEW_TARIFF.includes(path) ? present : contract)[path])
      throw new ValidationError('not-allowed', `${path}: cannot change from one month to the next`, path.split('.'));
  }
  changes.push(change);
}

/** Without a postal code and city of their own, "Fakturaadress" and "c/o" are parts of the customer's address. */
function withOneAddress(fields: Fields): Fields {
  if (fields['invoiceAddress.postalCode'] ?? fields['invoiceAddress.city']) return fields;
  const ofCustomer = (path: string): string => path.replace(/^invoiceAddress/, 'customer.address');
  return mapKeys(fields, (_, path) => (ofCustomer(path) in fields ? path : ofCustomer(path)));
}

async function contractsFromTable(content: Content, options: Options): Promise<Entry[]> {
  const contracts: { place: string; fields: Fields }[] = [];
  const changes: (Entry & { value: Fields })[] = [];
  await forEachEntry(
    recordsIn(content, contractLayout(options.parameters ?? []), options),
    MAX_ROWS,
    ({ value, place }) => {
      const fields = withOneAddress(value);
      if (fields.changeFrom) changes.push({ place, value: fields });
      else contracts.push({ place, fields });
    },
  );
  // The changes wait until every row has been read, so that a bad row is not also reported as a missing one.
  const byId = indexBy(contracts, ({ fields }) => fields.id);
  await forEachEntry([changes.map(({ place, value }) => ({ place, read: () => value }))], MAX_ROWS, ({ value }) =>
    addChange(byId.get(value.id)?.fields, value),
  );
  return contracts.map(({ place, fields }) => ({
    place,
    value: nested({ ...fields, changes: (fields.changes as Fields[] | undefined)?.map(nested) }),
  }));
}

/** Contracts from JSON or from a table, whichever the file is. */
export async function readContractEntries(content: Content, options: Options = {}): Promise<Entry[]> {
  return (await isJson(content)) ? jsonEntries(content) : contractsFromTable(content, options);
}
