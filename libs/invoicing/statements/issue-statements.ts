import { type Caller, groupBy, present } from '#basics';
import type { Day } from '#calendar';
import type { Store } from '#event-store';
import { loadCustomers } from '#parties';
import { writeLedgers } from '../ledger/write-ledgers';
import { lastStatementOf, loadUnstated } from '../projections/statement-tables';
import type { NumberedCompany } from '../rules/decisions/companies';
import { ledgerStream } from '../rules/ledger/ledger-events';
import { decideStatements } from '../rules/runs/decide-statements';

const CUSTOMERS_PER_BATCH = 1000;

/** Issues a statement for each customer with documents that are on none, or with such of one contract. Says how many. */
export async function issueStatements(
  store: Store,
  company: NumberedCompany,
  { contract, issuedOn }: { contract?: string; issuedOn: Day },
  caller: Caller,
): Promise<number> {
  for (let count = 0; ;) {
    const issued = await writeLedgers(store, caller, async (sql, record) => {
      const rows = await loadUnstated(sql, { company: company.id, contract }, CUSTOMERS_PER_BATCH);
      const byCustomer = groupBy(rows, ({ customer }) => customer);
      const versionsOf = await loadCustomers(sql, [...byCustomer.keys()]);
      const unstated = [...byCustomer].map(([customer, documents]) => {
        return { customer, documents, customerPin: present(versionsOf(customer).at(-1), customer).reference };
      });
      const last = (await lastStatementOf(sql, ledgerStream(company.id)))?.number;
      const events = decideStatements(unstated, { company, issuedOn, last });
      for (const event of events) await record(company.id, [event]);
      return events.length;
    });
    if (issued === 0) return count;
    count += issued;
    caller.progress?.('statements issued', count);
  }
}
