import { chunks, inTurn, NotFound, quoted, unique } from '#basics';
import { contractIdsOfCustomer, registrationsOf } from '#contracts';
import { readEvents, readStream, type Store } from '#event-store';
import { DocumentIssued, entriesOfContracts, findStatements } from '#invoicing';
import { customerStream } from '#parties';
import type { CustomerEvents } from '../rules/replay/history';

const PAGE_EVENTS = 250;

/** The read models only locate the events. So the cost follows the customer's history, and every fact comes from the log. */
export async function readCustomerEvents(store: Store, customer: string): Promise<CustomerEvents> {
  const places = await store.read(async (sql) => {
    const contracts = unique((await contractIdsOfCustomer(sql, customer).execute()).map(({ contract }) => contract));
    const ledger = [...(await entriesOfContracts(sql, contracts)), ...(await findStatements(sql, { customer }))];
    return { register: await registrationsOf(sql, contracts), ledger };
  });
  const own = await readStream(store.log, customerStream(customer));
  if (own.length === 0) throw new NotFound(`there is no customer ${quoted(customer)}`, ['customer']);
  const pages = await inTurn(chunks(places.ledger, PAGE_EVENTS), (page) => readEvents(store.log, page));
  const issued = await inTurn(pages, (page) => DocumentIssued.among(page));
  const register = await readEvents(store.log, places.register);
  return { customer, own, register, ledger: pages.flat(), issued: issued.flat() };
}
