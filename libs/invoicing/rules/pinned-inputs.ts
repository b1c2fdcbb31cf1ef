/** A calculation's inputs, from the events that it pinned and nothing else. */
import { groupBy, memoized, present } from '#basics';
import type { Month } from '#calendar';
import { ContractRegistered, type RegisteredContract } from '#contracts/rules';
import { type LoggedEvent, referenceTo } from '#event-store/rules';
import { hoursFrom, readingsStream } from '#metering/rules';
import {
  type Adjustments,
  type Bill,
  contractDeterminants,
  type PinnedDeterminants,
  quartersFrom,
  type RatingInputs,
} from '#rating/rules';
import { PriceList, PRICES_STREAM, quarterChannelsOf, SpotPricesImported } from '#tariffs/rules';
import { isLedgerStream } from './ledger/ledger-events';
import { evolveContract, evolvePeriod, NEW_CONTRACT, NEW_PERIOD } from './ledger/ledger-state';

export interface PinnedInputs extends RatingInputs {
  readonly contract: RegisteredContract;
  readonly adjustments: Adjustments;
  /** The point's readings in a month, as far as they were pinned. */
  readingsIn(month: Month): readonly LoggedEvent[];
}

/** A bill, and the events that it was worked out from. */
export interface PinnedBill {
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
export function inputsFrom(contractId: string, events: readonly LoggedEvent[]): PinnedInputs {
  const streams = groupBy(
    events.toSorted((a, b) => a.revision - b.revision),
    ({ stream }) => stream,
  );
  const contracts = ContractRegistered.among(events).map(({ event, data }) => ({ ...data, pin: referenceTo(event) }));
  const contract = present(
    contracts.find(({ id }) => id === contractId),
    `the contract ${contractId} among the pinned events`,
  );
  const production = contracts.filter((other) => other !== contract);
  const prices = priceListOf(streams.get(PRICES_STREAM) ?? []);
  const spot = SpotPricesImported.among(events).map(({ event, data }) => ({ ...data, pin: referenceTo(event) }));
  const decisions = [...streams].flatMap(([stream, inStream]) => (isLedgerStream(stream) ? inStream : []));
  const { instalments } = decisions.reduce(evolveContract, NEW_CONTRACT);
  const readingsIn = (month: Month): LoggedEvent[] => streams.get(readingsStream(contract.meteringPoint, month)) ?? [];
  return {
    contract,
    prices,
    adjustments: decisions.reduce(evolvePeriod, NEW_PERIOD),
    readingsIn,
    instalmentsIn: (year) => instalments[year],
    determinantsIn: memoized((month: Month): PinnedDeterminants => {
      const last = readingsIn(month).at(-1);
      const readings = last && { pin: referenceTo(last), hours: hoursFrom(month, readingsIn(month)) };
      const quarters =
        quarterChannelsOf(prices.measuresIn(contract.tariff, month)).length > 0
          ? quartersFrom(month, readingsIn(month))
          : undefined;
      return contractDeterminants(contract, prices, { month, readings, quarters, production, spot });
    }),
  };
}
