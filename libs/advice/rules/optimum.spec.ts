import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { Decimal, kilo, PACKAGE_ROOT } from '#basics';
import { hoursIn, monthsBetween, spanOfMonth } from '#calendar';
import type { Contract } from '#contracts/rules';
import { chain, emptyStream } from '#event-store/rules';
import { PriceList, readTariffFile, TariffPublished } from '#tariffs/rules';
import { History } from './history';
import { cheapest, WATT, WHOLE_KW } from './optimum';
import { type Subscribed, WhatIf } from './what-if';

const MADE_UP = `
company: exempel
companyName: Exempel Elnät AB
from: 2025-01
direction: consumption
title: Exempel
measures:
  P: { take: peak, of: activeImport }
  R: { take: runs, of: activeImport, above: S }
  H: { take: hours, of: activeImport, above: 1.1 * S }
values: { S: subscribedKw }
prices: { subscription: 100 }
lines: { subscription: { description: A, quantity: S, unit: kW, per: month } }
tariffs:
  runs: { prices: { fine: 150 }, lines: { fine: { description: B, quantity: R, unit: st } } }
  hours: { prices: { fine: 90 }, lines: { fine: { description: B, quantity: H, unit: h } } }
  flat-fine: { prices: { fine: 700 }, lines: { fine: { description: B, when: P > 1.25 * S } } }
  nested: { prices: { fine: 400 }, lines: { fine: { description: B, quantity: "excess(excess(P, S) + excess(S, 4) / 2, 3)", unit: kW } } }
  at-least:
    contracts: { requires: [{ that: S > 12, otherwise: too low }] }
    prices: { fine: 150 }
    lines: { fine: { description: B, quantity: "excess(P, S)", unit: kW } }
`;

const shipped = ['skara-consumption', 'skara-production', 'gotene-power', 'kraftringen', 'skanska-energi'].map((name) =>
  readFileSync(`${PACKAGE_ROOT}/data/tariffs/${name}.yaml`, 'utf8'),
);
const drafts = [...shipped, MADE_UP]
  .flatMap((file) => readTariffFile('tariffs.yaml', file))
  .map((tariff) => TariffPublished.draft({ origin: 'operator', tariff }));
const prices = new PriceList(chain(emptyStream('prices'), drafts, { actor: '', recordedAt: '' }));
const MONTHS = { from: '2025-01', through: '2025-04' };

/** For each month, two channels' watts in a few hours from Friday 20:00, so that some are in high load and some not. */
function loads(least: number, most: number) {
  const hours = fc.array(fc.integer({ min: least, max: most }), { minLength: 1, maxLength: 6, size: 'max' });
  return fc.array(fc.tuple(hours, hours), { minLength: 4, maxLength: 4 });
}

function whatIf(tariff: string, load: [number[], number[]][]) {
  const months = monthsBetween(MONTHS.from, MONTHS.through).map((month, at) => {
    const [active, reactive] = load[at]!.map((watts, channel) => {
      const used = hoursIn(spanOfMonth(month));
      const hours = { wh: new Int32Array(used), state: new Uint16Array(used).fill(0xfff), used };
      hours.wh.set(
        watts.map((one) => one >> channel),
        ([10, 7, 7, 4][at]! - 1) * 24 + 20,
      );
      return hours;
    });
    const hours = {
      [tariff.includes('prod') ? 'activeExport' : 'activeImport']: active,
      reactiveImport: reactive,
    };
    return [month, { month, readings: { references: [emptyStream(month)], hours } }] as const;
  });
  const contract = {
    tariff,
    from: '2025-01-01',
    changes: [],
    business: true,
    reactiveMetered: true,
    energyTax: 'exempt',
  };
  return new WhatIf(contract as unknown as Contract, prices, new History(new Map(months)), MONTHS);
}

const steps = (least: number, most: number, step: number) =>
  Array.from({ length: (most - least) / step + 1 }, (_, at) => kilo(least + at * step).toString());

function bruteForce(start: WhatIf, all: Subscribed[]) {
  const allowed = all.map((terms) => start.subscribing(terms)).filter(({ refusal }) => refusal === undefined);
  return Decimal.min(...allowed.map(({ total }) => total)).toString();
}

it.each([
  ['skara/n3', 0, 20, 45],
  ['gotene/nd10', 0, 20, 45],
  ['skara/prod-hsp', 0, 20, 25],
  ['kraftringen/hv-over-1000', 980, 1020, 1050],
  ['exempel/runs', 0, 20, 25],
  ['exempel/hours', 0, 20, 25],
  ['exempel/flat-fine', 0, 20, 25],
  ['exempel/nested', 0, 20, 25],
  ['exempel/at-least', 0, 20, 25],
])('finds what trying every whole kW finds, on %s', (tariff, least, most, tried) => {
  const all = steps(1000 * (least + 1), 1000 * tried, 1000).map((subscribedKw) => ({ subscribedKw }));
  const property = fc.asyncProperty(loads(1000 * least, 1000 * most), async (load) => {
    const start = whatIf(tariff, load);
    expect((await cheapest(start, ['subscribedKw'], WHOLE_KW))?.total.toString()).toBe(bruteForce(start, all));
  });
  return fc.assert(property, { seed: 9, numRuns: 8 });
});

it.each(['skara/n3', 'gotene/nd10', 'exempel/runs'])('finds what trying every watt finds, on %s', (tariff) => {
  const all = steps(1000, 1600, 1).map((subscribedKw) => ({ subscribedKw }));
  const property = fc.asyncProperty(loads(1000, 1500), async (load) => {
    const start = whatIf(
      tariff,
      load.map(([active, reactive]) => [active, reactive.map((watts) => watts >> 1)]),
    );
    expect((await cheapest(start, ['subscribedKw'], WATT))?.total.toString()).toBe(bruteForce(start, all));
  });
  return fc.assert(property, { seed: 9, numRuns: 2 });
});

it('finds what trying every pair finds, with a winter subscription', () => {
  const kws = steps(1000, 13_000, 1000);
  const all = kws.flatMap((subscribedKw) => kws.map((subscribedWinterKw) => ({ subscribedKw, subscribedWinterKw })));
  const property = fc.asyncProperty(loads(0, 12_000), async (load) => {
    const start = whatIf('skanska-energi/hsp', load);
    expect((await cheapest(start, start.subscriptions, WHOLE_KW))?.total.toString()).toBe(bruteForce(start, all));
  });
  return fc.assert(property, { seed: 9, numRuns: 5 });
});
