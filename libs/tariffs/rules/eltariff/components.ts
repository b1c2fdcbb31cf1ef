/** A tariff's price components, each understood for certain or refused. */
import { Decimal, parse, placed, quoted } from '#basics';
import { ALL_DAYS, type Context, type Days, type Fee, isFree, type Rate } from './fee';
import { powerRate } from './power';
import { type Component, componentSchema, type Eltariff, unsupported } from './response';
import { hoursOf } from './windows';

const SECTIONS = ['fixedPrice', 'energyPrice', 'powerPrice'] as const;
type Section = (typeof SECTIONS)[number];

/** The factors that each section's cost function may multiply, sorted. */
const COST_FUNCTIONS: Record<Section, readonly string[]> = {
  fixedPrice: ['price(c)'],
  energyPrice: ['energy(c)*price(c)', 'energy(p)*price(p)'],
  powerPrice: ['peak(c)*price(c)'],
};

const PER = new Map(Object.entries({ P1M: 'month', P1W: 'week', P7D: 'week', P1D: 'day' } as const));
const TIMES_A_YEAR = new Map(Object.entries({ P1Y: 1, P12M: 1, P6M: 2, P3M: 4, P2M: 6 }));
const KWH_IN = new Map(Object.entries({ kwh: 1, mwh: 1000 }));

export function daysOf({ validPeriod }: Pick<Component, 'validPeriod'>): Days {
  const { fromIncluding: from = ALL_DAYS.from, toExcluding: until = ALL_DAYS.until } = validPeriod ?? {};
  if (until <= from) throw unsupported(`validPeriod: ends on ${until}, which is not after its start, ${from}`);
  return { from, until };
}

/** The tax is recognised by its name as well as its reference, since one that slipped through would be billed twice. */
function isTax({ reference, name }: Record<string, unknown>): boolean {
  return [reference, name].some(
    (word) => typeof word === 'string' && /^(tax$|energy[ _-]?tax\b|energiskatt\b)/i.test(word),
  );
}

function fixedRate(component: Component, price: string, context: Context): Rate {
  const { type, pricedPeriod = '' } = component;
  if (type === 'specific') throw unsupported('its price is specific to each customer');
  if (hoursOf(component.recurringPeriods, context) !== 'always')
    throw unsupported('it is a fixed fee for some hours only');
  const per = PER.get(pricedPeriod);
  if (per) return { code: 'fixed', price, per };
  const times = TIMES_A_YEAR.get(pricedPeriod);
  if (!times)
    throw unsupported(
      `pricedPeriod: must be a day, a week, a year or months that make one, not ${quoted(pricedPeriod)}`,
    );
  return { code: 'fixed', price: new Decimal(price).times(times).toString(), per: 'year' };
}

function energyRate(component: Component, price: string, context: Context): Rate {
  const { type = 'fixed', unit = 'kWh' } = component;
  const kwh = KWH_IN.get(unit.toLowerCase());
  if (type.toLowerCase() !== 'fixed')
    throw unsupported(`its type is ${quoted(type)}, whose prices are not in the file`);
  if (!kwh) throw unsupported(`unit: must be kWh or MWh, not ${quoted(unit)}`);
  const hours = hoursOf(component.recurringPeriods, context);
  const measure = { of: context.channel, hours, how: { take: 'energy' } } as const;
  return { code: 'transfer', unit: 'kWh', price: new Decimal(price).dividedBy(kwh).toString(), measure };
}

function spotRate(component: Component, context: Context): Rate {
  const { name, description, type, price, spotPriceSettings, recurringPeriods } = component;
  if (spotPriceSettings?.multiplier === undefined) throw unsupported('spotPriceSettings.multiplier: is missing');
  if (type?.toLowerCase() === 'fixed' || Number(price?.priceExVat ?? 0) !== 0)
    throw unsupported('it is both a fixed price and a share of the spot price');
  const how = context.spotMeasureFor(`${name ?? ''}. ${description}`);
  const measure = { of: context.channel, hours: hoursOf(recurringPeriods, context), how };
  return { code: 'transfer', unit: 'kr', price: spotPriceSettings.multiplier, measure };
}

/** A component that costs nothing is accepted however it is measured. Only an energy price then gives a rate. */
function rateOf(section: Section, component: Component, context: Context): Rate | undefined {
  const { type = '', price, spotPriceSettings: spot } = component;
  const foreign = [price?.currency, spot?.currency].find((currency = 'SEK') => currency.toUpperCase() !== 'SEK');
  if (foreign !== undefined) throw unsupported(`its currency is ${quoted(foreign)}, not SEK`);
  if (section === 'energyPrice' && (type.toLowerCase() === 'spot' || Number(spot?.multiplier ?? 0) !== 0))
    return spotRate(component, context);
  if (type.toLowerCase() === 'dynamic') throw unsupported('its type is "dynamic", whose prices are not in the file');
  const sek = price?.priceExVat;
  if (sek === undefined) throw unsupported('price.priceExVat: is missing');
  if (Number(sek) === 0 && section !== 'energyPrice') return undefined;
  if (Number(sek) === 0)
    return energyRate({ ...component, type: 'fixed', unit: 'kWh', recurringPeriods: [] }, '0', context);
  if (section === 'powerPrice') return { ...powerRate(component, context), price: sek };
  return (section === 'fixedPrice' ? fixedRate : energyRate)(component, sek, context);
}

function isKnown(section: Section, costFunction: string): boolean {
  const product = costFunction.replace(/\s/g, '').replace(/^sum\((.*)\)$/, '$1');
  return COST_FUNCTIONS[section].includes(product.split('*').sort().join('*'));
}

/** A component's days, and its fee. A fixed or power price that costs nothing has none. */
export interface Priced extends Days {
  readonly section: Section;
  readonly fee: Fee | undefined;
}

function hasAmount(written: unknown): boolean {
  return /"price(Ex|Inc)Vat":"?-?[\d.]*[1-9]/.test(JSON.stringify(written));
}

function pricedIn(tariff: Eltariff, section: Section, context: Context): Priced[] {
  const { components = [], costFunction, ...own } = tariff[section] ?? {};
  const hasOwnPrice = 'price' in own && own.price !== null && (section === 'fixedPrice' || hasAmount(own.price));
  const priced = (components.length === 0 && hasOwnPrice ? [own] : components).flatMap((written, at): Priced[] => {
    if (isTax(written)) return [];
    const place = `${section} ${'name' in written && typeof written.name === 'string' ? quoted(written.name) : at + 1}`;
    try {
      const read = parse(componentSchema, written);
      const component = { ...read, unit: read.unit ?? tariff[section]?.unit };
      const [days, rate] = [daysOf(component), rateOf(section, component, context)];
      const { name = rate?.code ?? '', reference } = component;
      return [{ ...days, section, fee: rate && { ...rate, ...days, name, reference, place } }];
    } catch (error) {
      throw placed(error, place);
    }
  });
  if (costFunction !== undefined && !isKnown(section, costFunction) && priced.some(({ fee }) => fee && !isFree(fee)))
    throw unsupported(`${section}.costFunction: ${quoted(costFunction)} is not a known form`);
  return priced;
}

/** Every component but the energy tax, which the national table decides. */
export function componentsOf(tariff: Eltariff, context: Context): Priced[] {
  for (const [field, value] of Object.entries(tariff)) {
    const isOther = /price$/i.test(field) && !SECTIONS.some((section) => section === field);
    if (isOther && hasAmount(value)) throw unsupported(`${quoted(field)} is not a kind of price that is known`);
  }
  return SECTIONS.flatMap((section) => pricedIn(tariff, section, context));
}
