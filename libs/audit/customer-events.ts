import { unique } from '#basics/collections';
import { NotFound, quoted } from '#basics/refusal';
import { customerStream, REGISTER_STREAM } from '#contracts/rules/events';
import { readStream } from '#event-store/event-log';
import { type EventPlace, readEvents } from '#event-store/read-events';
import type { Store } from '#event-store/store';
import type { CustomerEvents } from './rules/history';

/** The read models say only where the events are, so the cost follows the customer's history and no figure is theirs. */
export async function readCustomerEvents(store: Store, customer: string): Promise<CustomerEvents> {
  const places = await store.read(async (sql) => {
    const held = await sql.all<{ contract: string }>(
      'SELECT contract FROM contract_versions WHERE customer = ?',
      customer,
    );
    const contracts = unique(held.map(({ contract }) => contract));
    return {
      register: await sql.all<{ revision: number }>(
        'SELECT revision FROM contract_versions WHERE contract = ANY(?) ORDER BY revision',
        contracts,
      ),
      ledger: await sql.all<EventPlace>(
        'SELECT stream, revision FROM ledger_entries WHERE contract = ANY(?) ORDER BY sequence',
        contracts,
      ),
    };
  });
  const own = await readStream(store.log, customerStream(customer));
  if (own.length === 0) throw new NotFound(`there is no customer ${quoted(customer)}`);
  const register = places.register.map(({ revision }) => ({ stream: REGISTER_STREAM, revision }));
  return {
    customer,
    own,
    register: await readEvents(store.log, register),
    ledger: await readEvents(store.log, places.ledger),
  };
}
