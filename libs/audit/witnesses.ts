/** What is known of the log outside it. Only this, a pin or a seal can miss the last event of a stream. */
import { isCustomerStream, REGISTER_STREAM } from '#contracts/rules/events';
import { type EventLog, readStream } from '#event-store/event-log';
import type { EventPlace } from '#event-store/read-events';
import type { Pin } from '#event-store/rules/event';
import { noRowsIfNew } from '#event-store/sql/database';
import type { Store } from '#event-store/store';
import { NOTICES_STREAM } from '#notices/rules/notice';
import { COMPANIES_STREAM } from '#settlement/rules/company';
import { PRICES_STREAM } from '#tariffs/rules/events';
import { isErasure } from './rules/chain';
import { type Finding, findingAt } from './rules/finding';

const PAGE = 2000;

/** An event that something knows of, though perhaps not by its hash. */
type Witnessed = EventPlace & { readonly hash?: string };

/** The read models that follow one stream, and so have no column for its name. */
const OF_ONE_STREAM = {
  contract_versions: REGISTER_STREAM,
  prices: PRICES_STREAM,
  companies: COMPANIES_STREAM,
  notices: NOTICES_STREAM,
};

/** The events that the read models and cursors rest on. They are read as they stand: a catch-up could meet the damage. */
export async function* witnessedPins({ db, readModels }: Store): AsyncGenerator<Witnessed[]> {
  const rows = <Row>(query: string, ...parameters: (string | number)[]): Promise<Row[]> =>
    readModels.db.all<Row>(query, ...parameters).catch(noRowsIfNew);
  for (const { name, key, columns } of readModels.tables) {
    if (key[0] !== 'stream' || !('hash' in columns && 'revision' in columns)) continue;
    const query = `SELECT stream, revision, hash FROM ${name} WHERE stream >= ? AND (stream, revision) > (?, ?)
                   ORDER BY ${key.join(', ')} LIMIT ${PAGE}`;
    for (let after: EventPlace | undefined = { stream: '', revision: 0 }; after;) {
      const page: Pin[] = await rows<Pin>(query, after.stream, after.stream, after.revision);
      yield page;
      after = page[PAGE - 1];
    }
  }
  for (const [table, stream] of Object.entries(OF_ONE_STREAM)) {
    const last = await rows<Witnessed>(`SELECT * FROM ${table} ORDER BY revision DESC LIMIT 1`);
    yield last.map(({ revision, hash }) => ({ stream, revision, hash }));
  }
  const kept = [
    ...(await rows<{ pins: string }>("SELECT last_event AS pins FROM checkpoint WHERE last_event <> ''")),
    ...(await db.all<{ pins: string }>('SELECT witnesses AS pins FROM cursors').catch(noRowsIfNew)),
  ];
  yield kept.flatMap(({ pins }) => JSON.parse(pins) as Pin | Pin[]);
}

/** What has become of an event that `witness` knows of, unless the log has it or an erasure took it. */
export async function lossOf(log: EventLog, pin: Witnessed, witness: string): Promise<Finding | undefined> {
  const { stream, revision, hash } = pin;
  if (revision < 0) return undefined;
  const [found] = await log.read(stream, revision, revision);
  if (found)
    return found.hash === (hash ?? found.hash)
      ? undefined
      : findingAt(pin, 'altered', `is not the event that ${witness}`);
  const later = isCustomerStream(stream) ? await readStream(log, stream) : [];
  if (later.some((event) => event.revision > revision && isErasure(event))) return undefined;
  return findingAt(pin, 'removed', `is missing, though ${witness} it`);
}
