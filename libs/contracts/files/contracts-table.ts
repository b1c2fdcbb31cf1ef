/** Contracts from a table, as the values that a JSON file would have held. Their rules are checked elsewhere. */
import { mapKeys } from 'es-toolkit/object/mapKeys';
import { type Entry, quoted, ValidationError } from '#basics';
import {
  type Content,
  type Fields,
  forEachEntry,
  isJson,
  jsonItemsIn,
  nested,
  type RecordOptions,
  recordsIn,
} from '#tables';
import { Refusals, Staging } from '#staging';
import { contractLayout } from './contract-columns';

const MAX_ROWS = 5_000_000;
const CHANGEABLE = ['subscribedKw', 'subscribedWinterKw', 'energyTax', 'customer.vatLiable', 'agreement'];
const WITH_NEW_TARIFF = ['tariff', 'preliminaryKw', 'preliminaryWinterKw'];

interface Options extends RecordOptions {
  /** The names of the parameters that tariffs declare. */
  readonly parameters?: readonly string[];
}

/** A row with `changeFrom` changes the contract of that id. Its other cells must be empty or as they were. */
function addChange(contract: Fields, { changeFrom, ...fields }: Fields): void {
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

/** The rows wait on disk until all have been read, since a change may stand anywhere in the table. */
async function* contractsFromTable(content: Content, options: Options): AsyncGenerator<Entry> {
  const [contracts, changes] = [new Staging<Fields>(), new Staging<Fields>()];
  try {
    const rows = recordsIn(content, contractLayout(options.parameters ?? []), options);
    await forEachEntry(rows, MAX_ROWS, ({ value, place }) => {
      const fields = withOneAddress(value);
      (fields.changeFrom ? changes : contracts).add({ place, id: place, value: fields }, [String(fields.id)]);
    });
    const refusals = new Refusals();
    for (const batch of changes.batches())
      for (const { place, value } of batch.filter((change) => contracts.having(String(change.value.id)).length === 0))
        refusals.add({ place }, [
          {
            code: 'not-found',
            path: [],
            message: `changes the contract ${quoted(value.id ?? '')}, which no other row has`,
          },
        ]);
    for (const batch of contracts.batches()) {
      for (const { place, value: fields } of batch) {
        for (const change of changes.having(String(fields.id)))
          await refusals.noting(change, () => addChange(fields, change.value));
        yield { place, value: nested({ ...fields, changes: (fields.changes as Fields[] | undefined)?.map(nested) }) };
      }
    }
    refusals.refuseIfAny();
  } finally {
    contracts.close();
    changes.close();
  }
}

/** Contracts from JSON or from a table, whichever the file is. */
export async function* readContractEntries(content: Content, options: Options = {}): AsyncGenerator<Entry> {
  if (await isJson(content)) for await (const items of jsonItemsIn(content)) yield* items;
  else yield* contractsFromTable(content, options);
}
