import { randomBytes } from 'node:crypto';
import { type Caller, groupBy } from '#basics';
import {
  type Draft,
  emptyStream,
  type LoggedEvent,
  MAX_APPEND_BYTES,
  nextEvent,
  sizeOfEvent,
  type Store,
} from '#event-store';
import {
  CustomerDescribed,
  customerStream,
  loadCustomers,
  loadRecipients,
  type Party,
  type Recipient,
  RecipientSet,
  updated,
} from '#parties';
import type { ContractEntry } from './rules/contract-file';

const salt = (): string => randomBytes(16).toString('hex');
const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

function newDetails(before: Party | undefined, mentions: readonly ContractEntry[]): Draft[] {
  let details = before;
  for (const { customer } of mentions) {
    const { id, business, vatLiable, ...mention } = customer;
    details = updated(details, mention);
  }
  return !details || isSame(details, before) ? [] : [CustomerDescribed.draft({ salt: salt(), details })];
}

function newRecipient({ invoiceAddress, reference }: Recipient, entry: ContractEntry): Draft[] {
  const before = { invoiceAddress, reference };
  const recipient = updated(before, entry.recipient);
  return isSame(recipient, before)
    ? []
    : [RecipientSet.draft({ salt: salt(), contract: entry.contract.id, recipient })];
}

/** Stores the personal details of a file's contracts where they are new, and says for how many customers. */
export async function describeCustomers(
  store: Store,
  batches: Iterable<readonly ContractEntry[][]>,
  caller: Caller,
): Promise<number> {
  const { log } = store;
  const stamp = store.stamp(caller);
  const pending: LoggedEvent[] = [];
  let [count, bytes] = [0, 0];
  for (const groups of batches) {
    const batch = [...groupBy(groups.flat(), ({ customer }) => customer.id)];
    const ids = batch.map(([id]) => id);
    // The heads are read before the details, so whatever someone else stores after that makes the append conflict.
    const heads = await log.lastEvents(ids.map(customerStream));
    const contracts = batch.flatMap(([, mentions]) => mentions.map(({ contract }) => contract.id));
    const [versionsOf, recipientsOf] = await store.read(
      async (sql) => [await loadCustomers(sql, ids), await loadRecipients(sql, contracts)] as const,
    );
    for (const [customer, mentions] of batch) {
      const drafts = [
        ...newDetails(versionsOf(customer).at(-1)?.details ?? undefined, mentions),
        ...mentions.flatMap((entry) => newRecipient(recipientsOf(entry.contract.id, customer).at(-1) ?? {}, entry)),
      ];
      let head = heads.get(customerStream(customer)) ?? emptyStream(customerStream(customer));
      for (const draft of drafts) {
        const event = nextEvent(head, draft, stamp);
        pending.push(event);
        head = event;
        if ((bytes += sizeOfEvent(event)) < MAX_APPEND_BYTES / 2) continue;
        await log.append(pending.splice(0));
        bytes = 0;
      }
      if (drafts.length > 0) count++;
    }
    caller.progress?.('customers stored', count);
  }
  await log.append(pending);
  return count;
}
