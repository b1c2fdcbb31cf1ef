/** A calculation's inputs, rebuilt from the events that it refers to and from nothing else. */
import { groupBy, memoized, present } from '#basics';
import type { Month } from '#calendar';
import { ContractRegistered, type RegisteredContract } from '#contracts/rules';
import { type LoggedEvent, referenceTo } from '#event-store/rules';
import { hoursFrom, readingsStream } from '#metering/rules';
import {
  type Adjustments,
  type Bill,
  contractDeterminants,
  type ContractDeterminants,
  quartersFrom,
  type RatingInputs,
} from '#rating/rules';
import { PriceList, PRICES_STREAM, quarterChannelsOf, SpotPricesImported } from '#tariffs/rules';
import type { StoredDocument } from './document';
import { isLedgerStream, readLedgerEvent } from './ledger/ledger-events';
import { evolve, INITIAL_STATE } from './ledger/ledger-state';

export interface ReferencedInputs extends RatingInputs {
  readonly contract: RegisteredContract;
  readonly adjustments: Adjustments;
  /** The point's readings in a month, up to the one that is referenced. */
  readingsIn(month: Month): readonly LoggedEvent[];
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
export function inputsFrom(contractId: string, events: readonly LoggedEvent[]): ReferencedInputs {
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
  const production = contracts.filter((other) => other !== contract);
  const prices = priceListOf(streams.get(PRICES_STREAM) ?? []);
  const spot = SpotPricesImported.among(events).map(({ event, data }) => ({ ...data, reference: referenceTo(event) }));
  const ledger = [...streams]
    .flatMap(([stream, inStream]) => (isLedgerStream(stream) ? inStream.map(readLedgerEvent) : []))
    .reduce(evolve, INITIAL_STATE);
  const periods = [...ledger.periods].sort(([a], [b]) => a.localeCompare(b)).map(([, state]) => state);
  const readingsIn = (month: Month): LoggedEvent[] => streams.get(readingsStream(contract.meteringPoint, month)) ?? [];
  return {
    contract,
    prices,
    adjustments: {
      waivers: periods.flatMap(({ waivers }) => waivers),
      manualLines: periods.flatMap(({ manualLines }) => manualLines),
    },
    readingsIn,
    instalmentsIn: (year) => ledger.contract.instalments[year],
    determinantsIn: memoized((month: Month): ContractDeterminants => {
      const last = readingsIn(month).at(-1);
      const readings = last && { reference: referenceTo(last), hours: hoursFrom(month, readingsIn(month)) };
      const quarters =
        quarterChannelsOf(prices.measuresIn(contract.tariff, month)).length > 0
          ? quartersFrom(month, readingsIn(month))
          : undefined;
      return contractDeterminants(contract, prices, { month, readings, quarters, production, spot });
    }),
  };
}
