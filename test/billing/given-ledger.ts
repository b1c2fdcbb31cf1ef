/** A contract with its ledger, made from events alone, for the specs of invoicing's rules. */
import { hoursIn, HOUR_MS, spanOfMonth } from '#calendar';
import { type Contract, ContractRegistered } from '#contracts/rules';
import { chain, type Draft, emptyStream } from '#event-store/rules';
import { readingsStream } from '#metering/rules';
import { CALCULATION } from '#rating/rules';
import { PRICES_STREAM, readTariffFile, TariffPublished } from '#tariffs/rules';
import { draftOf, type LedgerEvent, readLedgerEvent } from '../../libs/invoicing/rules/ledger/ledger-events';
import { evolve, INITIAL_STATE } from '../../libs/invoicing/rules/ledger/ledger-state';
import { inputsFrom } from '../../libs/invoicing/rules/referenced-inputs';
import { received } from '../support/reading-events';

export const JANUARY = { contract: 'C', period: '2025-01' };
export const stamp = { actor: 'clerk', recordedAt: '2025-02-03T09:00:00.000Z' };

/** At 1 kW, January's 744 hours cost 100 + 372 = 472 kr, which is 590 kr with VAT. */
const TARIFF = `
company: exempel
companyName: Exempel Elnät AB
from: 2025-01
direction: consumption
tariffs: { t: { title: Exempel } }
measures: { E: { take: energy, of: activeImport } }
prices: { fixed: 100, transfer: 0.5 }
lines:
  fixed: { description: Fast avgift, per: month }
  transfer: { description: Överföring, quantity: E, unit: kWh }`;

const CONTRACT: Contract = {
  id: 'C',
  meteringPoint: 'P',
  tariff: 'exempel/t',
  customer: 'K',
  business: true,
  vatLiable: true,
  from: '2025-01-01',
  billing: 'monthly',
  energyTax: 'exempt',
  reactiveMetered: false,
  cancelled: false,
  changes: [],
};

export interface Facts {
  /** The steady power of each delivery of January's readings. The last one counts. */
  kw?: number[];
  terms?: Partial<Contract>;
  /** The formula for the quantity of the line `transfer`. */
  transfer?: string;
}

export function given(events: readonly LedgerEvent[], { kw = [1], terms, transfer = 'E' }: Facts = {}) {
  const streamOf = (name: string, drafts: Draft[]) => chain(emptyStream(name), drafts, stamp);
  const january = spanOfMonth('2025-01');
  const tariffs = readTariffFile('t.yaml', TARIFF.replace('quantity: E', `quantity: ${transfer}`));
  const facts = [
    ...streamOf(
      PRICES_STREAM,
      tariffs.map((tariff) => TariffPublished.draft({ origin: 'operator', tariff })),
    ),
    ...streamOf('contracts', [ContractRegistered.draft({ ...CONTRACT, ...terms })]),
    ...streamOf(
      readingsStream('P', '2025-01'),
      kw.map((power) => received(Array(hoursIn(january)).fill(power * 1000), { startMs: january.first * HOUR_MS })),
    ),
  ];
  const logged = streamOf('ledger-exempel', events.map(draftOf));
  const inputs = inputsFrom({ contract: 'C', calculation: CALCULATION }, facts);
  return {
    today: '2025-02-03',
    contract: inputs.contract,
    prices: inputs.prices,
    inputs,
    ledger: logged.map(readLedgerEvent).reduce(evolve, INITIAL_STATE),
    head: logged.at(-1) ?? emptyStream('ledger-exempel'),
    log: [...facts, ...logged],
  };
}

/** The first problem that a decision is refused with. */
export function refusal(decision: () => unknown) {
  try {
    decision();
  } catch (error: any) {
    return error.problems[0];
  }
  throw new Error('it was not refused');
}
