/** The demo, with what it lacks for the desk's tests: a change of tenant and of subscription, statements and an unknown meter. */
import { hoursIn, spanOfDays } from '#calendar';
import type { commandLine } from './command-line';
import { scratchFile } from './scratch';

export const HOSTILE = '<script>alert(1)</script><img src=x onerror=alert(2)>';
export const ODD_ID = '<b>/?#&%';

/** An even power through these days, but for some hours on normal time. */
function hourly(whose: object, from: string, through: string, kw: number, peaks: Record<string, number> = {}) {
  const span = spanOfDays(from, through);
  const activeImport = Array(hoursIn(span)).fill(kw);
  for (const [at, peak] of Object.entries(peaks))
    activeImport[Date.parse(`${at}:00+01:00`) / 3_600_000 - span.first] = peak;
  return { ...whose, start: `${from}T00:00:00+01:00`, resolution: 'PT1H', channels: { activeImport } };
}

export async function playScene({ json, store }: ReturnType<typeof commandLine>) {
  await json('demo', '--store', store);
  const business = (id: string, name: string, more = {}) => ({ id, name, business: true, ...more });
  const tenancy = { meteringPoint: 'P-T', tariff: 'gotene/eff04', reactiveMetered: false };
  // These begin after the demo's year, so they have no part in its month end.
  const later = (id: string, name: string) => {
    return { id, meteringPoint: id, tariff: 'gotene/16a', from: '2099-01-01', customer: business(id, name) };
  };
  const contracts = [
    {
      id: 'T-1',
      ...tenancy,
      from: '2025-03-01',
      through: '2025-03-14',
      customer: business('K-T', 'Förra Hyresgästen AB'),
    },
    {
      id: 'T-2',
      ...tenancy,
      from: '2025-03-15',
      through: '2025-04-30',
      customer: business('K%T', 'Nya Hyresgästen AB'),
    },
    {
      id: 'S-1',
      meteringPoint: 'P-S',
      tariff: 'skara/n3',
      customer: business('K-S', 'Exempel Kvarn AB', { collective: true }),
      from: '2025-01-01',
      through: '2025-12-31',
      reactiveMetered: false,
      subscribedKw: 400,
      changes: [{ from: '2025-07-01', subscribedKw: 600 }],
    },
    later(ODD_ID, HOSTILE),
    ...Array.from({ length: 110 }, (_, index) => later(`M-${100 + index}`, 'Exempel Många AB')),
  ];
  await json('contracts', 'import', scratchFile('contracts.json', contracts));
  await json('points', 'import', scratchFile('points.json', [{ id: 'P-NEW' }]));
  const outage = {
    id: 'A-1',
    meteringPoints: ['P-T'],
    from: '2025-04-02T10:05+01:00',
    until: '2025-04-02T10:40+01:00',
  };
  await json('outages', 'import', scratchFile('outages.json', [outage]));
  const readings = [
    hourly({ meteringPoint: 'P-T' }, '2025-03-01', '2025-04-30', 50, { '2025-03-03T10': 90, '2025-03-20T10': 60 }),
    hourly({ meteringPoint: 'P-S' }, '2025-01-01', '2025-12-31', 300, { '2025-02-12T10': 500, '2025-03-12T10': 500 }),
    hourly({ meterId: 'M-X' }, '2025-11-03', '2025-11-05', 2, { '2025-11-04T12': 5 }),
  ];
  await json(
    'readings',
    'import',
    scratchFile('readings.jsonl', readings.map((one) => JSON.stringify(one)).join('\n')),
  );
  await json('tariffs', 'reprice', 'skara/n3', '--from', '2026-01', 'fixed=21000');
  await json('settle', '--through', '2025-12');
  await json('notices', 'list');
}
