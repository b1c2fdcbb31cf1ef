import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { History, isErasure, readCustomerEvents } from '#audit';
import { type Caller, present, quoted, unique, ValidationError } from '#basics';
import { dayAt } from '#calendar';
import { loadContracts } from '#contracts';
import { type LoggedEvent, nextEvent, retryOnConflict, type Sql, Store } from '#event-store';
import { eraseAddresses } from '#master-data';
import { loadPoints, loadSharing } from '#metering';
import { CustomerErased, loadCustomers } from '#parties';
import { reasonsToKeep } from './rules/retention';

export const erasedSchema = z.object({
  customer: z.string(),
  erasedAt: z.string(),
  addresses: z.array(z.string()).describe('The points whose addresses were erased too.'),
});

type Erased = z.infer<typeof erasedSchema>;

/**
 * Erases a customer's name, address and numbers, and the addresses of the points that were only theirs. Running it again
 * completes an erasure that was interrupted.
 */
export class EraseCustomer extends Command<Erased> {
  constructor(
    readonly customer: string,
    readonly caller: Caller,
  ) {
    super();
  }
}

/** The customer's points and their parts, except where another customer who is not erased has or has had a contract. */
async function formerPoints(sql: Sql, customer: string): Promise<string[]> {
  const own = unique((await loadContracts(sql, 'customer', [customer])).map(({ meteringPoint }) => meteringPoint));
  const points = unique([...own, ...(await loadPoints(sql, own)).flatMap(({ sumOf = [] }) => sumOf)]);
  const sharing = await loadSharing(sql, points);
  const contracts = await loadContracts(sql, 'point', unique([...points, ...points.flatMap(sharing)]));
  const versionsOf = await loadCustomers(sql, unique(contracts.map((contract) => contract.customer)));
  const inUse = contracts
    .filter((one) => !one.cancelled && versionsOf(one.customer).at(-1)?.details)
    .map((one) => one.meteringPoint);
  return points.filter((point) => ![point, ...sharing(point)].some((one) => inUse.includes(one)));
}

@CommandHandler(EraseCustomer)
export class EraseCustomerHandler implements ICommandHandler<EraseCustomer> {
  constructor(private readonly store: Store) {}

  async execute({ customer, caller }: EraseCustomer): Promise<Erased> {
    const { store } = this;
    const erasure = await retryOnConflict(async () => {
      const events = await readCustomerEvents(store, customer);
      const last = present(events.own.at(-1), 'the customer');
      if (isErasure(last)) return last;
      // If the customer came back after an interrupted erasure, that one is completed even if this one is refused.
      const interrupted = events.own.slice(1).findLast(isErasure);
      if (interrupted) await this.removeBefore(interrupted, caller);

      const { contracts, documents } = new History(events);
      const issued = documents.map(({ data }) => data);
      const reasons = reasonsToKeep(contracts, issued, dayAt(store.clock()));
      if (reasons.length > 0) throw new ValidationError('not-allowed', reasons).at(`customer ${quoted(customer)}`);
      const event = nextEvent(last, CustomerErased.draft({ previousHash: last.hash }), store.stamp(caller));
      await store.log.append([event]);
      return event;
    });
    await this.removeBefore(erasure, caller);
    const addresses = await eraseAddresses(store, await store.read((sql) => formerPoints(sql, customer)), caller);
    return { customer, erasedAt: erasure.recordedAt, addresses };
  }

  private async removeBefore({ stream, revision }: LoggedEvent, { progress }: Caller): Promise<void> {
    await this.store.log.truncate(stream, revision);
    await this.store.readModels.catchUp(progress);
    await this.store.readModels.db.purge();
  }
}
