import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, chunks, groupBy, indexBy, present, type Problem, quoted, unique, ValidationError } from '#basics';
import { loadContracts, monthsOfPeriod } from '#contracts';
import { type LoggedEvent, retryOnConflict, type Sql, type Stamp, Store } from '#event-store';
import { loadAddresses } from '#metering';
import { loadCustomers, loadRecipients } from '#parties';
import { loadRatingInputs } from '#rating';
import { loadPriceList } from '#tariffs';
import { LedgerWriter } from '../ledger/ledger-writer';
import { loadLedger, loadSeries, loadStates } from '../projections/ledger.projection';
import { decideRecovery } from '../rules/decisions/recovery';
import type { PublishedDocument } from '../rules/documents/document';
import { evolve } from '../rules/ledger/ledger-state';
import { seriesOf } from '../rules/ledger/numbers';

const DOCUMENTS_PER_BATCH = 500;

export interface Recovered {
  readonly recovered: number;
  /** Numbers that were given out, and whose documents are neither in the ledger nor among the recovered. */
  readonly gaps: string[];
}

/**
 * Puts documents that a restore has lost back in the ledger, as they were published and in the order given. The events
 * that they referred to are lost too, so they refer to the present inputs. Where those give other amounts, `verify`
 * says so and the next run corrects the invoice.
 */
export class RecoverDocuments extends Command<Recovered> {
  constructor(
    readonly documents: readonly PublishedDocument[],
    readonly caller: Caller,
  ) {
    super();
  }
}

/** Refuses documents that cannot be put back, and returns the numbers that will stay missing. */
async function examine(sql: Sql, documents: readonly PublishedDocument[]): Promise<string[]> {
  const problems: Problem[] = [];
  const refuse = (code: Problem['code'], message: string): unknown => problems.push({ code, path: [], message });
  const gaps: string[] = [];
  const counts = new Map<string, number>();
  for (const some of chunks(documents, DOCUMENTS_PER_BATCH)) {
    const known = await loadContracts(sql, 'id', unique(some.map(({ contract }) => contract)));
    const contracts = new Set(known.map(({ id }) => id));
    const versionsOf = await loadCustomers(sql, unique(some.map(({ customer }) => customer)));
    for (const { prefix, count } of await loadSeries(sql, unique(some.map((one) => seriesOf(one).producer)))) {
      if (!counts.has(prefix)) counts.set(prefix, count);
    }
    for (const document of some) {
      const { number, contract, customer } = document;
      const { prefix, count } = seriesOf(document);
      const last = counts.get(prefix) ?? 0;
      if (count <= last)
        refuse('already-exists', `${number}: its number has been given out again. Restore the backup once more`);
      if (!contracts.has(contract) || versionsOf(customer).length === 0) {
        refuse(
          'not-found',
          `${number}: import the contract ${quoted(contract)} of the customer ${quoted(customer)} first`,
        );
      }
      for (let missing = last + 1; missing < count; missing++) gaps.push(`${prefix}${missing}`);
      counts.set(prefix, Math.max(last, count));
    }
  }
  if (problems.length > 0) throw new ValidationError(problems);
  return gaps;
}

/** The appends that put the documents back. */
async function rewrite(
  sql: Sql,
  company: string,
  documents: readonly PublishedDocument[],
  stamp: Stamp,
): Promise<LoggedEvent[][]> {
  const appends: LoggedEvent[][] = [];
  const writer = new LedgerWriter(await loadLedger(sql, company), stamp);
  const ofContract = groupBy(documents, ({ contract }) => contract);
  const ledgerOf = await loadStates(sql, [...ofContract.keys()], '');
  const wanted = (await loadContracts(sql, 'id', [...ofContract.keys()])).map((contract) => {
    const ledger = ledgerOf(contract.id);
    const periods = ofContract.get(contract.id)?.map(({ period }) => period) ?? [];
    const months = unique(periods.flatMap((period) => monthsOfPeriod(contract, period))).sort();
    return {
      contract,
      ledger,
      state: ledger.contract,
      months: months.map((month) => ({ month, purpose: 'yearEnd' as const })),
    };
  });
  const loaded = indexBy(await loadRatingInputs(sql, await loadPriceList(sql), wanted), ({ contract }) => contract.id);
  const versionsOf = await loadCustomers(sql, unique(documents.map(({ customer }) => customer)));
  const recipientsOf = await loadRecipients(sql, [...ofContract.keys()]);
  const addressesOf = await loadAddresses(sql, unique(documents.map(({ meteringPoint }) => meteringPoint)));

  for (const document of documents) {
    const state = present(loaded.get(document.contract), `the contract of ${document.number}`);
    const customerPin = present(versionsOf(document.customer).at(-1), `the customer of ${document.number}`).reference;
    const recipientPin = recipientsOf(document.contract, document.customer).at(-1)?.pin;
    const personal = { customerPin, recipientPin, addressPin: addressesOf(document.meteringPoint).at(-1)?.pin };
    const events = decideRecovery(document, { ...state, head: writer.head, stamp }, personal);
    state.ledger = writer.add(events).reduce(evolve, state.ledger);
    if (writer.isFull) appends.push(writer.take());
  }
  return [...appends, writer.take()];
}

@CommandHandler(RecoverDocuments)
export class RecoverDocumentsHandler implements ICommandHandler<RecoverDocuments> {
  constructor(private readonly store: Store) {}

  async execute({ documents, caller }: RecoverDocuments): Promise<Recovered> {
    const { store } = this;
    const gaps = await store.read((sql) => examine(sql, documents));
    let recovered = 0;
    for (const [company, own] of groupBy(documents, (document) => document.company)) {
      for (const some of chunks(own, DOCUMENTS_PER_BATCH)) {
        await retryOnConflict(async () => {
          const appends = await store.read(async (sql) => {
            // They are checked again on the snapshot that is appended to, in case someone else is recovering too.
            await examine(sql, some);
            return rewrite(sql, company, some, store.stamp(caller));
          });
          for (const events of appends) await store.log.append(events);
        });
        recovered += some.length;
        caller.progress?.('documents recovered', recovered, documents.length);
      }
    }
    return { recovered, gaps };
  }
}
