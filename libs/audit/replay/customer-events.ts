import { NotFound, quoted, unique } from '#basics';
import { contractIdsOfCustomer, registrationsOf } from '#contracts';
import { readEvents, readStream, type Store } from '#event-store';
import { entriesOfContracts } from '#invoicing';
import { customerStream } from '#parties';
import type { CustomerEvents } from '../rules/replay/history';

/** The read models say only where the events are, so the cost follows the customer's history and no figure is theirs. */
export async function readCustomerEvents(store: Store, customer: string): Promise<CustomerEvents> {
  const places = await store.read(async (sql) => {
    const held = await contractIdsOfCustomer(sql, customer).execute();
    const contracts = unique(held.map(({ contract }) => contract));
    return { register: await registrationsOf(sql, contracts), ledger: await entriesOfContracts(sql, contracts) };
  });
  const own = await readStream(store.log, customerStream(customer));
  if (own.length === 0) throw new NotFound(`there is no customer ${quoted(customer)}`);
  return {
    customer,
    own,
    register: await readEvents(store.log, places.register),
    ledger: await readEvents(store.log, places.ledger),
  };
}
