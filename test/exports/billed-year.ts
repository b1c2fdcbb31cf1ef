/** A store with documents of every kind, made through the command line. */
import { commandLine } from '../support/command-line';
import { scratchFile } from '../support/scratch';

const address = { street: 'Exempelgatan 1', postalCode: '53230', city: 'Exempelstad' };
export const LONG_NAME = `Łukasz Żółć & Şükrü Ağaoğlu <Čáhppes Ŋuovža> "Exempel" ${'Bostadsrättsförening '.repeat(6)}AB`;

export const COMPANIES = [
  ['skara', 'Exempel Skara Elnät AB'],
  ['gotene', 'Exempel Götene Elförening'],
  ['kraftringen', 'Exempel Kraftringen Nät AB'],
  ['skanska-energi', 'Exempel Skånska Energi Nät AB'],
].map(([id, name]) => ({
  id,
  name,
  orgNumber: '556000-0001',
  vatNumber: 'SE556000000101',
  bankgiro: '5050-1055',
  fTax: true,
  seat: 'Exempelstad',
  address: { ...address, street: 'Box 100' },
}));

export function business(id: string, name = 'Exempel Stål AB') {
  const numbers = { orgNumber: '556000-0019', vatNumber: 'SE556000001901', bankgiro: '991-2346' };
  return { id, name, business: true, reference: 'KST 4711', address, ...numbers };
}

const household = { id: 'K-home', name: 'Exempel Hushållsson', business: false, address };

export function contract(id: string, tariff: string, terms: object = {}) {
  return { id, tariff, meteringPoint: `735999-${id}`, customer: business(`K-${id}`), from: '2025-12-01', ...terms };
}

const CONTRACTS = [
  contract('steel', 'skara/n3', { subscribedKw: 500, from: '2025-01-01', meteringPoint: '735999100000000010' }),
  contract('hsp', 'skanska-energi/hsp', { subscribedKw: 300, subscribedWinterKw: 300, energyTax: 'exempt' }),
  // Its instalments are on far more than it comes to use, so the year end pays back.
  contract('campus', 'kraftringen/hv-up-to-1000', {
    from: '2025-01-01',
    subscribedKw: 900,
    preliminaryKw: 900,
    preliminaryWinterKw: 900,
    energyTax: 'northern',
    customer: { ...business('K-campus', LONG_NAME), endpoint: '0088:7300000000004' },
  }),
  contract('shop', 'gotene/25a', { from: '2025-11-10', billing: 'bimonthly' }),
  contract('cabin', 'gotene/16a', {
    customer: {
      id: 'K-cabin',
      name: 'Beispiel Hütte GmbH',
      business: true,
      orgNumber: 'HRB 12345',
      endpoint: '9930:DE123456789',
      address: { street: 'Beispielweg 1', postalCode: '10115', city: 'Berlin', country: 'DE' },
    },
  }),
  contract('home', 'gotene/16a', { customer: household }),
  contract('solar', 'gotene/prod-micro', { customer: household, meteringPoint: '735999-home' }),
  contract('wind', 'skara/prod-hsp', { subscribedKw: 900 }),
];

/** Every hour at one power, but for one that has `peakKw`: 12:00 on the tenth. */
export function readings(meteringPoint: string, month: string, channel: string, kw: number, peakKw = kw) {
  const hours = 24 * new Date(Date.UTC(Number(month.slice(0, 4)), Number(month.slice(5)), 0)).getUTCDate();
  const values = Array.from({ length: hours }, (_, hour) => (hour === 9 * 24 + 12 ? peakKw : kw));
  const channels = { [channel]: values, reactiveImport: values.map(() => 0) };
  return { meteringPoint, start: `${month}-01T00:00:00+01:00`, resolution: 'PT1H', channels };
}

export function office() {
  const elnota = commandLine();
  const take = (what: string, items: object[]) => elnota.json(what, 'import', scratchFile(`${what}.json`, items));
  const meter = (messages: object[]) =>
    elnota.json('readings', 'import', scratchFile('r.jsonl', messages.map((one) => JSON.stringify(one)).join('\n')));
  const settle = (through = '2025-12') => elnota.json('settle', '--through', through);
  const addLine = (id: string, text: string, amount: string, vat: string) =>
    elnota.json(
      'lines',
      'add',
      id,
      '2025-12',
      `--text=${text}`,
      `--amount=${amount}`,
      '--vat',
      vat,
      '--reason=avtalat',
    );
  return { ...elnota, take, meter, settle, addLine };
}

/** Through December 2025, in which `steel`, `campus` and `wind` are corrected. */
export async function billedYear() {
  const elnota = office();
  const { take, meter, settle, addLine, json } = elnota;
  const months = Array.from({ length: 12 }, (_, index) => `2025-${String(index + 1).padStart(2, '0')}`);
  const steel = (month: string, kw: number, peakKw: number) =>
    readings('735999100000000010', month, 'activeImport', kw, peakKw);
  await take('companies', COMPANIES);
  await take('contracts', CONTRACTS);
  await meter([
    ...months.map((month, index) => steel(month, 200 + 25 * Math.abs(6 - index), 560)),
    ...months.map((month) => readings('735999-campus', month, 'activeImport', 20, 100)),
    readings('735999-hsp', '2025-12', 'activeImport', 200, 350),
    { ...readings('735999-shop', '2025-11', 'activeImport', 2.5), quality: 'estimated' },
    readings('735999-shop', '2025-12', 'activeImport', 3),
    readings('735999-cabin', '2025-12', 'activeImport', 1),
    readings('735999-home', '2025-12', 'activeImport', 1),
    readings('735999-home', '2025-12', 'activeExport', 0.5),
    readings('735999-wind', '2025-12', 'activeExport', 400),
  ]);
  await addLine('shop', 'Avbrottsersättning', '-1200', '0');
  await addLine('shop', '=HYPERLINK("x") & <b>', '100', '12');
  await addLine('shop', 'Handbok', '50', '6');
  await settle();
  await meter([
    readings('735999-campus', '2025-12', 'activeImport', 21, 100),
    steel('2025-12', 325, 600),
    readings('735999-wind', '2025-12', 'activeExport', 410),
  ]);
  await settle();
  const documents: any[] = await json('invoices', 'list');
  /** The last of a contract's documents that has these fields. */
  const find = (id: string, fields: object = {}) =>
    documents.findLast(
      (one) => one.contract === id && Object.entries(fields).every(([key, value]) => one[key] === value),
    );
  return { ...elnota, documents, find };
}
