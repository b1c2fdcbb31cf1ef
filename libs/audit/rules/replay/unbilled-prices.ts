/** The timeline of the prices that apply to a customer's contracts, and that none of their invoices has used. */
import { type Month, monthOf } from '#calendar';
import { type Contract, firstBilledMonth, runsIn, stintsIn, stintsOf, termsIn } from '#contracts/rules';
import type { EventReference, LoggedEvent } from '#event-store/rules';
import { type PriceList, spotStream } from '#tariffs/rules';
import type { TimelineEntry } from './entry';
import type { History } from './history';
import { priceEntries } from './input-entries';

function bills(contract: Contract, month: Month): boolean {
  return runsIn(contract, month) && month >= firstBilledMonth(contract);
}

/** A contract may have no end, so this looks only at the months in which its terms or a price change. */
function pricesOf(contract: Contract, prices: PriceList): EventReference[] {
  const months = [
    firstBilledMonth(contract),
    ...contract.changes.map(({ from }) => monthOf(from)),
    ...prices.versionsOf(contract.tariff).map(({ definition }) => definition.from),
    ...prices.taxRates.map(({ from }) => from),
  ];
  return months.flatMap((month) => {
    const tariff = prices.find(contract.tariff, month);
    if (!tariff || !bills(contract, month)) return [];
    const isTaxed = tariff.definition.direction === 'consumption' && termsIn(contract, month).energyTax !== 'exempt';
    const rate = isTaxed ? prices.taxIn(month) : undefined;
    return rate ? [tariff.reference, rate.reference] : [tariff.reference];
  });
}

/** Picks the streams of spot prices that one of the contracts is billed by. */
export function ownSpotStreams(
  contracts: readonly Contract[],
  prices: PriceList,
  streams: readonly string[],
): string[] {
  return streams.filter((stream) => {
    const month = stream.slice(-'YYYY-MM'.length);
    const areas = contracts
      .flatMap((contract) => (bills(contract, month) ? stintsIn(contract, month, prices) : []))
      .flatMap(({ tariff }) => tariff.spotAreas);
    return areas.some((area) => spotStream(area, month) === stream);
  });
}

/** `spot` has the last event of each of the customer's streams of spot prices. */
export function unbilledPrices(history: History, prices: PriceList, spot: readonly LoggedEvent[]): TimelineEntry[] {
  const applying = new Set(
    history.contracts
      .flatMap(stintsOf)
      .flatMap((stint) => pricesOf(stint, prices))
      .map(({ hash }) => hash),
  );
  const events = [...prices.events.filter(({ hash }) => applying.has(hash)), ...spot];
  const unused = events.filter(({ hash }) => !history.invoicedInputs.has(hash));
  return priceEntries(unused, true);
}
