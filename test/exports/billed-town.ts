/** A company that has filled in everything, with a household and a landlord who pays by statement. */
import { PNG } from 'pngjs';
import { business, COMPANIES, contract, office, readings } from './billed-year';

export const LOGO = (() => {
  const image = new PNG({ width: 240, height: 60 });
  for (let at = 0; at < 240 * 60; at++) image.data.set([20, 80, 122, at % 40 < 30 ? 255 : 0], 4 * at);
  return `data:image/png;base64,${PNG.sync.write(image).toString('base64')}`;
})();

export const HOME = '735999100000000027';
const inTown = (street: string) => ({ street, postalCode: '53330', city: 'Exempelstad' });

/** The home is taken over in December 2025, has its fuse changed on the 14th, and is corrected once, as is one house. */
export async function billedTown(houses: number) {
  const elnota = office();
  const { take, meter, json } = elnota;
  const ids = Array.from({ length: houses }, (_, index) => `H-${index + 1}`);
  const landlord = { ...business('K-landlord', 'Exempel Fastigheter AB'), collective: true };
  const household = { id: 'K-home', name: 'Exempel Hushållsson', business: false, address: inTown('Hemvägen 4') };
  await take('companies', [
    {
      ...COMPANIES[1],
      phone: '0511-100 00',
      outagePhone: '0511-100 99',
      email: 'kund@exempel.se',
      website: 'www.exempel.se',
      complaints: 'Vänd dig först till oss, sedan till Allmänna reklamationsnämnden (arn.se).',
      message: 'Under våren byter vi elmätare i Exempelstad.',
      logo: LOGO,
      dueOnBankDay: true,
    },
  ]);
  await take('contracts', [
    contract('home', 'gotene/16a', {
      meteringPoint: HOME,
      customer: { ...household, orgNumber: '19800101-0019', email: 'hem@exempel.se', delivery: 'email' },
      from: '2019-05-01',
      billFrom: '2025-12-01',
      reference: 'Stugan',
      invoiceAddress: { careOf: 'Exempel Gode Man', ...inTown('Box 7') },
      changes: [{ from: '2025-12-14', tariff: 'gotene/20a' }],
    }),
    ...ids.map((id) => contract(id, 'gotene/25a', { customer: landlord })),
    contract('roof', 'gotene/prod-micro', { customer: landlord, meteringPoint: '735999-H-1' }),
  ]);
  await take('points', [
    { id: HOME, gridArea: 'GOT', address: inTown('Hemvägen 4') },
    ...ids.map((id, index) => ({ id: `735999-${id}`, gridArea: 'GOT', address: inTown(`Storgatan ${index + 1}`) })),
  ]);
  await take('meters', [{ id: 'I-1', meter: 'M-1', meteringPoint: HOME, from: '2020-01-01T00:00:00+01:00' }]);
  const earlier = Array.from({ length: 11 }, (_, index) => `2025-${String(index + 1).padStart(2, '0')}`);
  const registers = Array.from({ length: 745 }, (_, hour) => 41_200 + 2 * hour);
  await meter([
    ...earlier.map((month, index) => readings(HOME, month, 'activeImport', 0.5 + Math.abs(6 - index) / 4)),
    { meterId: 'M-1', start: '2025-12-01T00:00:00+01:00', resolution: 'PT1H', registers: { activeImport: registers } },
    ...ids.map((id, index) => readings(`735999-${id}`, '2025-12', 'activeImport', 1 + (index % 7) / 2)),
    readings('735999-H-1', '2025-12', 'activeExport', 0.5),
  ]);
  const [from, until] = ['2025-12-03T03:00:00+01:00', '2025-12-04T05:00:00+01:00'];
  await take('outages', [{ id: 'O-1', meteringPoints: ['735999-H-2'], from, until, annualCost: { 'H-2': 6000 } }]);
  await json('tariffs', 'reprice', 'gotene/20a', '--from', '2026-03', 'fixed=5100', 'transfer=0.16');
  const settle = (day: string) => json('settle', '--through', '2025-12', '--invoice-date', day);
  await settle('2026-01-08');
  const late = (meteringPoint: string) => ({
    meteringPoint,
    start: '2025-12-20T18:00:00+01:00',
    resolution: 'PT1H',
    quality: 'corrected',
    channels: { activeImport: [9] },
  });
  await meter([late(HOME), late('735999-H-1')]);
  await settle('2026-01-20');
  await json('approve', 'home', '2025-12');
  await settle('2026-01-20');
  const [documents, statements]: any[][] = [await json('invoices', 'list'), await json('statements', 'list')];
  return { ...elnota, documents: documents!, statements: statements! };
}
