/** One day's invoice and its inputs, made without a store. */
import { ContractRegistered } from '#contracts/rules';
import { chain, type Draft, emptyStream, referenceTo } from '#event-store/rules';
import type { StoredDocument } from '#invoicing/rules';
import { ReadingsReceived } from '#metering/rules';
import { TariffPublished } from '#tariffs/rules';
import { recomputedFrom } from '../../libs/audit/rules/recomputed';

export const streamOf = (stream: string, drafts: Draft[], recordedAt = '2025-02-01T00:00:00.000Z') =>
  chain(emptyStream(stream), drafts, { actor: 'clerk', recordedAt });

export const CONTRACT: any = {
  ...{ id: 'C', customer: 'K', meteringPoint: 'P', tariff: 'x/t', from: '2025-01-01', through: '2025-01-01' },
  ...{ business: true, vatLiable: true, billing: 'monthly', energyTax: 'exempt' },
  ...{ reactiveMetered: false, cancelled: false, changes: [] },
};

const TARIFF: any = {
  ...{ id: 'x/t', company: 'x', companyName: 'X', title: 'T', from: '2025-01', direction: 'consumption' },
  measures: { E: { take: 'energy', of: 'activeImport' }, P: { take: 'peak', of: 'activeImport' } },
  prices: { transfer: '0.1', power: '20' },
  lines: {
    transfer: { description: 'Överföring', quantity: 'E', unit: 'kWh' },
    power: { description: 'Effekt', quantity: 'P - 100', unit: 'kW', clause: '§ 2' },
  },
};

/** Hours of 1 January 2025, in kW. */
export function delivered(delivery: string, fromHour: number, kw: number[], quality = 'measured') {
  const startMs = Date.parse('2025-01-01T00:00:00+01:00') + fromHour * 3_600_000;
  const wh = { activeImport: kw.map((one) => one * 1000) };
  return ReadingsReceived.draft({
    delivery,
    registeredAtMs: fromHour,
    startMs,
    minutes: 60,
    quality,
    reach: {},
    wh,
  } as any);
}

/** 100 kW in every hour but 10:00, which a second delivery raises to 500. */
export const READINGS = [delivered('first', 0, Array(24).fill(100)), delivered('second', 10, [500])];

export function inputsWith(readings = READINGS) {
  return [
    ...streamOf('contracts', [ContractRegistered.draft(CONTRACT)]),
    ...streamOf('prices', [TariffPublished.draft({ origin: 'operator', tariff: TARIFF })]),
    ...streamOf('readings-2025-01-P', readings),
  ];
}

/** 2 800 kWh × 0.1 + (500 − 100) kW × 20 = 8 280, and 25 % VAT. */
export const INVOICE = {
  ...{ number: 'X-1', kind: 'invoice', selfBilled: false, credits: null, replaces: null, reason: null },
  ...{ contract: 'C', customer: 'K', meteringPoint: 'P', tariff: 'x/t', period: '2025-01' },
  lines: [
    { code: 'transfer', month: '2025-01', quantity: '2800', amount: '280.00' },
    { code: 'power', month: '2025-01', quantity: '400', amount: '8000.00' },
  ],
  ...{ net: '8280.00', vat: '2070.00', total: '10350.00', vatRates: [], estimatedKwh: '0' },
  energy: [{ month: '2025-01', kwh: '2800', estimatedKwh: '0' }],
  pins: inputsWith().map(referenceTo),
} as unknown as StoredDocument;

export const recomputedWith = (readings = READINGS) => recomputedFrom(INVOICE, inputsWith(readings));
