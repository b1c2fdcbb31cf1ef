/** A calculation's inputs, from the events that it pinned and nothing else. */
import { groupBy, memoized } from '#basics/collections';
import { present } from '#basics/refusal';
import type { Month } from '#calendar/normal-time';
import type { RegisteredContract } from '#contracts/rules/contract';
import { ContractRegistered } from '#contracts/rules/events';
import { type LoggedEvent, pinOf } from '#event-store/rules/event';
import { hoursFrom } from '#metering/rules/best-values';
import { readingsStream } from '#metering/rules/events';
import { PRICES_STREAM, SpotPricesImported } from '#tariffs/rules/events';
import { PriceList } from '#tariffs/rules/price-list';
import { quartersFrom } from '#tariffs/rules/quarters';
import { quarterChannelsOf } from '#tariffs/rules/tariff';
import type { Facts } from './account';
import type { Adjustments, Bill } from './bill';
import { contractFigures, type PinnedFigures } from './contract-figures';
import { isLedgerStream } from './ledger-events';
import { evolveContract, evolvePeriod, NEW_CONTRACT, NEW_PERIOD } from './ledger-state';

export interface PinnedFacts extends Facts {
  readonly contract: RegisteredContract;
  readonly adjustments: Adjustments;
  /** The point's readings in a month, as far as they were pinned. */
  readingsIn(month: Month): readonly LoggedEvent[];
}

/** A bill, and the events that it was worked out from. */
export interface Pinned {
  readonly bill: Bill;
  readonly events: readonly LoggedEvent[];
}

/** Documents of one run pin the same few prices, so their lists are shared. */
const priceLists = new Map<string, PriceList>();

function priceListOf(events: readonly LoggedEvent[]): PriceList {
  const key = events.map(({ hash }) => hash).join();
  if (priceLists.size > 1000) priceLists.clear();
  const prices = priceLists.get(key) ?? new PriceList(events);
  priceLists.set(key, prices);
  return prices;
}

/** `events` are those pinned, and for a stream of readings all up to the one pinned. */
export function factsFrom(contractId: string, events: readonly LoggedEvent[]): PinnedFacts {
  const streams = groupBy(
    events.toSorted((a, b) => a.revision - b.revision),
    ({ stream }) => stream,
  );
  const contracts = ContractRegistered.among(events).map(({ event, data }) => ({ ...data, pin: pinOf(event) }));
  const contract = present(
    contracts.find(({ id }) => id === contractId),
    `the contract ${contractId} among the pinned events`,
  );
  const production = contracts.filter((other) => other !== contract);
  const prices = priceListOf(streams.get(PRICES_STREAM) ?? []);
  const spot = SpotPricesImported.among(events).map(({ event, data }) => ({ ...data, pin: pinOf(event) }));
  const decisions = [...streams].flatMap(([stream, inStream]) => (isLedgerStream(stream) ? inStream : []));
  const { instalments } = decisions.reduce(evolveContract, NEW_CONTRACT);
  const readingsIn = (month: Month): LoggedEvent[] => streams.get(readingsStream(contract.meteringPoint, month)) ?? [];
  return {
    contract,
    prices,
    adjustments: decisions.reduce(evolvePeriod, NEW_PERIOD),
    readingsIn,
    instalmentsIn: (year) => instalments[year],
    figuresIn: memoized((month: Month): PinnedFigures => {
      const last = readingsIn(month).at(-1);
      const readings = last && { pin: pinOf(last), hours: hoursFrom(month, readingsIn(month)) };
      const quarters =
        quarterChannelsOf(prices.measuresIn(contract.tariff, month)).length > 0
          ? quartersFrom(month, readingsIn(month))
          : undefined;
      return contractFigures(contract, prices, { month, readings, quarters, production, spot });
    }),
  };
}
