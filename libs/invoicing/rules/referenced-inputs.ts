/** A calculation's inputs, rebuilt from the events that it refers to and from nothing else. */
import { groupBy, memoized, present } from '#basics';
import type { Month } from '#calendar';
import { type Contract, ContractRegistered, type RegisteredContract } from '#contracts/rules';
import { type LoggedEvent, referenceTo } from '#event-store/rules';
import { Facts, hoursOf, quartersOf, quickRankingOf, type Ranking, rankingOf } from '#metering/rules';
import {
  type Adjustments,
  type Bill,
  contractDeterminants,
  type ContractDeterminants,
  leftRegistersOut,
  type RatingInputs,
} from '#rating/rules';
import { PriceList, PRICES_STREAM, quarterChannelsOf, SpotPricesImported } from '#tariffs/rules';
import type { StoredDocument } from './documents/document';
import { isLedgerStream, readLedgerEvent } from './ledger/ledger-events';
import { evolve, INITIAL_STATE } from './ledger/ledger-state';

export interface ReferencedInputs extends RatingInputs {
  readonly contract: RegisteredContract;
  readonly adjustments: Adjustments;
  /** The point's values in a month, as the referenced events give them. */
  rankingIn(month: Month): Ranking;
}

/** A bill, and the events that it was worked out from. */
export interface ReferencedBill {
  readonly bill: Bill;
  readonly events: readonly LoggedEvent[];
}

/** A document, with the bill that its inputs give under the present calculation. */
export interface IssuedBill extends ReferencedBill {
  readonly document: StoredDocument;
}

/** Most documents refer to the same few prices. Without sharing their lists, `verify` parses a tariff for each. */
const priceLists = new Map<string, PriceList>();

function priceListOf(events: readonly LoggedEvent[]): PriceList {
  const key = events.map(({ hash }) => hash).join();
  if (priceLists.size > 1000) priceLists.clear();
  const prices = priceLists.get(key) ?? new PriceList(events);
  priceLists.set(key, prices);
  return prices;
}

/** `events` are those that are referenced, and all earlier ones of each stream of readings. */
export function inputsFrom(
  { contract: contractId, calculation }: Pick<StoredDocument, 'contract' | 'calculation'>,
  events: readonly LoggedEvent[],
): ReferencedInputs {
  const streams = groupBy(
    events.toSorted((a, b) => a.revision - b.revision),
    ({ stream }) => stream,
  );
  const contracts = ContractRegistered.among(events).map(({ event, data }) => ({
    ...data,
    reference: referenceTo(event),
  }));
  const contract = present(
    contracts.find(({ id }) => id === contractId),
    `the contract ${contractId} among the referenced events`,
  );
  const counterparts = contracts.filter((other) => other !== contract);
  const prices = priceListOf(streams.get(PRICES_STREAM) ?? []);
  const spot = SpotPricesImported.among(events).map(({ event, data }) => ({ ...data, reference: referenceTo(event) }));
  const ledger = [...streams]
    .flatMap(([stream, inStream]) => (isLedgerStream(stream) ? inStream.map(readLedgerEvent) : []))
    .reduce(evolve, INITIAL_STATE);
  const periods = [...ledger.periods].sort(([a], [b]) => a.localeCompare(b)).map(([, state]) => state);
  const facts = Facts.among(events, { withoutRegisters: leftRegistersOut(calculation) });
  const rankingIn = memoized((month: Month) => rankingOf(facts, contract.meteringPoint, month));
  const measured = memoized((stint: Contract) =>
    memoized((month: Month): ContractDeterminants => {
      const ranking = quickRankingOf(facts, contract.meteringPoint, month);
      const readings = { references: ranking.references, hours: hoursOf(ranking) };
      const isByQuarter = quarterChannelsOf(prices.measuresIn(stint.tariff, month)).length > 0;
      const quarters = isByQuarter ? quartersOf(ranking) : undefined;
      return contractDeterminants(stint, prices, { month, readings, quarters, production: counterparts, spot });
    }),
  );
  return {
    contract,
    prices,
    counterparts,
    adjustments: {
      waivers: periods.flatMap(({ waivers }) => waivers),
      manualLines: periods.flatMap(({ manualLines }) => manualLines),
      outages: ledger.contract.awards ?? [],
    },
    rankingIn,
    instalmentsIn: (year) => ledger.contract.instalments[year],
    determinantsIn: (month, stint) => measured(stint)(month),
  };
}
