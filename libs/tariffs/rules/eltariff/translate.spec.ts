import {
  energy,
  fixed,
  peak,
  period,
  power,
  priced,
  read,
  response,
  tariff,
  valid,
} from '../../../../test/tariffs/eltariff-responses';
import { translate } from './translate';

const spans = (...tariffs: unknown[]) => read(...tariffs).versions.map(({ id, from, through }) => [id, from, through]);

it('makes versions of tariffs of one name', () => {
  const name = ' Småhus & företag, Max 63A (é) ';
  const next = {
    ...valid('2026-01-01', '9999-12-31'),
    ...fixed(priced(1, { pricedPeriod: 'P1M', validPeriod: null })),
  };
  expect(spans(tariff({ name, ...next }), tariff({ name }), tariff({ name }))).toEqual([
    ['x/smahus-foretag-max-63a-e', '2025-01', '2025-12'],
    ['x/smahus-foretag-max-63a-e', '2026-01', undefined],
  ]);
});

it('takes an older fixed price without components, and its dates for a tariff that has none', () => {
  const older = tariff({
    validPeriod: null,
    fixedPrice: priced(286, { pricedPeriod: 'P1M' }),
    ...energy(priced(1, valid('2020-01-01', null))),
  });
  expect(read(older).versions).toMatchObject([{ from: '2025-01', through: '2025-12', prices: { fixed: '286' } }]);
});

it('cuts a winter at New Year', () => {
  const always = valid('2025-01-01', null);
  const { versions } = read(
    tariff({
      ...always,
      fixedPrice: null,
      ...power(peak(1, {}, always), peak(2, {}, valid('2025-11-01', '2026-04-01'))),
    }),
  );
  expect(versions.map(({ from, lines }) => [from, Object.values(lines).map(({ when }) => when)])).toEqual([
    ['2025-01', [undefined, 'inMonths(11, 12)']],
    ['2026-01', [undefined, 'inMonths(1, 2, 3)']],
    ['2027-01', [undefined]],
  ]);
});

it('publishes whole months only, and says so', () => {
  const odd = tariff(valid('2025-01-15', '2025-12-31'));
  expect(spans(odd)).toEqual([['x/villa', '2025-02', '2025-12']]);
  expect(read(odd).notes.map(({ text }) => text)).toEqual([
    'its end, 2025-12-31, is read as its last day',
    'it holds for only part of 2025-01, which is left out',
  ]);
});

const spring = valid('2025-01-01', '2025-07-01');

it.each([
  ['its only energy price ends', energy(priced(1, spring)), '2025-06'],
  ['that ends within a month', energy(priced(1, valid('2025-01-01', '2025-07-15'))), '2025-06'],
  ['only the energy tax goes on', energy(priced(1, spring), priced(1, { reference: 'tax' })), '2025-06'],
  ['one of two energy prices ends', energy(priced(1, spring), priced(1)), '2025-12'],
  ['energy comes to be free', energy(priced(1, spring), priced(0, valid('2025-07-01', null))), '2025-12'],
  ['a power fee has a season', { ...energy(priced(1)), ...power(peak(1, {}, spring)) }, '2025-12'],
])('knows where a tariff ends when %s', (_, more, through) => {
  expect(spans(tariff(more))).toEqual([['x/villa', '2025-01', through]]);
});

it('says that a tariff ends with its energy price, and leaves out one whose price ended before it', () => {
  expect(read(tariff(energy(priced(1, spring)))).notes).toEqual([
    { name: 'Villa', text: 'its last energy price ends on 2025-07-01, so the tariff ends there too' },
  ]);
  expect(read(tariff(energy(priced(1, valid('2024-01-01', '2025-01-01'))))).leftOut).toEqual([
    { name: 'Villa', text: 'its last energy price ends on 2025-01-01, before the tariff starts' },
  ]);
});

it('takes a share of the spot price, given the area', () => {
  const spot = tariff(energy({ type: 'spot', price: {}, spotPriceSettings: { multiplier: 0.05, currency: 'SEK' } }));
  expect(read(spot).leftOut[0]?.text).toContain('--area SE3');
  expect(translate({ tariff: spot }, { company: 'x', area: 'SE4' }).versions).toMatchObject([
    { measures: { V: { take: 'spot-value', area: 'SE4' } }, prices: { transfer: '0.05' } },
  ]);
});

it('pays a producer a price below 0', () => {
  expect(read(tariff({ direction: 'production', ...energy(priced(-0.03)) })).versions).toMatchObject([
    {
      measures: { E: { of: 'activeExport' } },
      prices: { transfer: '0.03' },
      lines: { transfer: { compensation: true } },
    },
  ]);
});

const during = (...recurringPeriods: object[]) => energy(priced(1, { recurringPeriods }));

it.each([
  [power(peak(1, { peakFunction: 'process.exit(1)' })), 'peakFunction: "process.exit(1)" is not a known form'],
  [power(peak(1, { peakFunction: 'max(peak(a),peak(b)/2)' })), 'there is no recurring period "b"'],
  [power(peak(1, { peakDuration: 'PT30M' })), 'peakDuration'],
  [
    power(peak(1, { peakIdentificationPeriod: 'P1M', numberOfPeaksForAverageCalculation: 2 })),
    'cannot be billed by the month',
  ],
  [power(peak(1, {}, { type: 'dynamic', price: null })), 'whose prices are not in the file'],
  [power(peak(1, {}, { price: {} })), 'price.priceExVat: is missing'],
  [
    power(peak(1, {}, valid('2025-04-01', '2026-11-01')), peak(2, {}, valid('2025-11-01', '2026-01-01'))),
    'overlap from 2025-11-01 to 2026-01-01',
  ],
  [{ powerPrice: { costFunction: 'max(peak(c)*price(c))', components: [peak(1)] } }, 'costFunction'],
  [{ billingPeriod: 'P1Y', ...power(peak(1)) }, 'billingPeriod'],
  [{ reactivePrice: { components: [priced(1)] } }, '"reactivePrice" is not a kind of price'],
  [during(period('a', '06:30', '22:00')), '"06:30:00" is not a whole hour'],
  [during(period('a', '06:00', '22:00', [], ['feasts'])), 'no calendar pattern "feasts"'],
  [{ timeZone: null, ...during(period('a', '06:00', '22:00')) }, 'no timeZone'],
  [energy(priced(1, { price: { priceExVat: 1, currency: 'EUR' } })), 'not SEK'],
  [fixed(priced(1, { pricedPeriod: 'P5M' })), 'pricedPeriod'],
  [
    { ...fixed(priced(1, { pricedPeriod: 'P1M', ...valid('2025-01-15', null) })), ...energy(priced(1)) },
    'only on the first of a month',
  ],
  [valid('2026-01-01', '2025-01-01'), 'validPeriod'],
  [{ name: 'Annan', ...fixed() }, 'it has no price'],
])('leaves out case %#, and spares the rest', (more, cause) => {
  const { versions, leftOut } = read(tariff({ name: 'Annan', ...more }), tariff());
  expect(leftOut).toEqual([{ name: 'Annan', text: expect.stringContaining(cause) }]);
  expect(versions.map(({ id }) => id)).toEqual(['x/villa']);
});

it('leaves out two tariffs that would share an id', () => {
  const { versions, leftOut } = read(tariff({ name: '<63 A' }), tariff({ name: '>63 A' }));
  expect([versions, leftOut.map(({ name }) => name)]).toEqual([[], ['<63 A', '>63 A']]);
});

describe('version 0.4.0', () => {
  const settings = {
    peakIdentificationPeriod: undefined,
    peakSelectionPeriod: 'P1D',
    numberOfPeaksForAverageCalculation: 3,
  };
  const resetting = (peakResetPeriod: string) =>
    read(tariff({ billingPeriod: 'P3M', ...power(peak(50, { ...settings, peakResetPeriod })) }));

  it('takes one peak from each selection period, whatever the billing period says', () => {
    expect(resetting('P1M').versions[0]?.measures).toEqual({
      P: { take: 'peak', of: 'activeImport', top: 3, onePerDay: true },
    });
  });

  it('leaves out peaks that are not reset each month', () => {
    expect(resetting('P1Y').leftOut[0]?.text).toContain('peakResetPeriod: peaks are billed by the month, not by "P1Y"');
  });
});

it('reads a power price of the type fixed as one for the peak, and a fixed price for a day', () => {
  const fee = peak(92, { peakIdentificationPeriod: 'P1M' }, { type: 'fixed', reference: 'fixed' });
  expect(read(tariff({ ...fixed(priced(40, { pricedPeriod: 'P1D' })), ...power(fee) })).versions).toMatchObject([
    { prices: { fixed: '40', power: '92' }, lines: { fixed: { per: 'day' }, power: { quantity: 'P', per: 'month' } } },
  ]);
});

describe('a response with several companies', () => {
  const of = (companyName: string, companyOrgNo: string, price: number) =>
    tariff({ companyName, companyOrgNo, ...fixed(priced(price, { pricedPeriod: 'P1Y' })) });
  const both = response(of('Norr AB', '556000-0001', 100), of('Söder AB', '5560000002', 200));

  it.each(['556000-0002', '16556000-0002', '5560000002'])('gives the tariffs of %s', (orgNumber) => {
    expect(translate(both, { company: 'x', orgNumber })).toMatchObject({
      versions: [{ prices: { fixed: '200' } }],
      leftOut: [],
      notes: [],
    });
  });

  it('names them without a number, and refuses one that it lacks', () => {
    const listed = '556000-0001 for "Norr AB", 556000-0002 for "Söder AB"';
    expect(translate(both, { company: 'x' }).notes[0]?.text).toContain(`--org-number: ${listed}`);
    expect(() => translate(both, { company: 'x', orgNumber: '556000-0003' })).toThrow(listed);
  });
});

describe('a share of the spot price', () => {
  function imported(name: string, description: string, options = {}) {
    const spot = { name: 'Rörlig', description, type: 'spot', price: {}, spotPriceSettings: { multiplier: -0.028 } };
    const { versions, leftOut, notes } = translate(response(tariff({ name, ...energy(spot) })), {
      company: 'x',
      ...options,
    });
    return { measure: versions[0]?.measures?.V, said: [...leftOut, ...notes].map(({ text }) => text).join() };
  }

  it.each([
    ['Effekt - SE2', '', { area: 'SE3' }, 'SE2', 'that of SE2, which its text names, and not of SE3'],
    ['Effekt', 'Enligt SE4.', {}, 'SE4', 'that of SE4'],
    ['Effekt - Stad', '', { area: 'SE3' }, 'SE3', ''],
    ['Effekt SE3 / SE4', '', { area: 'SE4' }, 'SE4', 'its text names SE3 and SE4'],
    ['Villa_SE4', '', { area: 'SE3' }, 'SE4', 'and not of SE3'],
    ['Villa', 'Gäller elområde 4.', { area: 'SE3' }, 'SE4', 'and not of SE3'],
    ['Villa', 'Medelvärdet av timmens fyra kvartspriser.', { area: 'SE3' }, 'SE3', '--hourly-spot-mean'],
    ['Villa', 'Genomsnittligt spotpris per timme.', { area: 'SE3' }, 'SE3', '--hourly-spot-mean'],
    ['Effekt SE3 / SE4', '', {}, undefined, '--tariff-area effekt-se3-se4=SE3'],
    ['Utom SE2', '', { area: 'SE3', tariffArea: ['x/utom-se2=SE1'] }, 'SE1', ''],
  ])('%s, %j with %j is in %s', (name, description, options, area, remark) => {
    const { measure, said } = imported(name, description, options);
    expect([(measure as any)?.area, said]).toEqual([area, remark && expect.stringContaining(remark)]);
  });

  it('refuses an area for a tariff that is not there', () => {
    expect(() => imported('Effekt', '', { tariffArea: ['efekt=SE1'] })).toThrow('the response has no tariff "efekt"');
  });

  it("says when the description calls for each hour's mean, which a flag applies", () => {
    const description = 'Energi gånger timmedelvärdet av kvartspriserna.';
    expect(imported('Villa', description, { area: 'SE4' })).toMatchObject({
      measure: { minutes: undefined },
      said: expect.stringContaining('--hourly-spot-mean'),
    });
    expect(imported('Villa', description, { area: 'SE4', hourlySpotMean: true })).toMatchObject({
      measure: { minutes: 60 },
      said: '',
    });
  });
});
