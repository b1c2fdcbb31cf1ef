/** Power components. Their formulas are matched against the known forms, and never evaluated. */
import { Decimal, quoted, unique } from '#basics';
import type { Context, Rate, UnnamedMeasure } from './fee';
import { type Component, unsupported } from './response';
import { type Hours, hoursOf } from './windows';

const PEAK = String.raw`peak\(([^(),]+)\)`;
const SCALED = String.raw`${PEAK}([*/]\d{1,6}(?:\.\d{1,6})?)`;
const PLAIN = new RegExp(`^${PEAK}$`);
const WEIGHTED = new RegExp(String.raw`^max\(${PEAK},${SCALED}\)$`);
const EXCESS = new RegExp(String.raw`^max\(0,${PEAK}-${SCALED}\)$`);

const MINUTES = new Map([
  ['PT1H', 60],
  ['PT60M', 60],
  ['PT15M', 15],
]);
const DAY = ['P1D', 'PT24H'];

/** Reads `/2` or `*0.5`. */
function factorOf(scale: string): string {
  const factor = scale.startsWith('/') ? new Decimal(1).dividedBy(scale.slice(1)) : new Decimal(scale.slice(1));
  if (!factor.isFinite() || factor.decimalPlaces() > 3)
    throw unsupported(`${scale} is not a weight of at most three decimals`);
  return factor.toString();
}

function peakRule(
  { peakIdentificationSettings: settings }: Component,
  { billingPeriod = 'P1M' }: Context,
): UnnamedMeasure['how'] & { take: 'peak' } {
  if (!settings) throw unsupported('peakIdentificationSettings: is missing');
  const { peakDuration = '', peakResetPeriod: reset } = settings;
  if ((reset ?? billingPeriod) !== 'P1M')
    throw unsupported(
      `${reset ? 'peakResetPeriod' : 'billingPeriod'}: peaks are billed by the month, not by ${quoted(reset ?? billingPeriod)}`,
    );
  const period = settings.peakSelectionPeriod ?? settings.peakIdentificationPeriod ?? reset ?? '';
  const { numberOfPeaksForAverageCalculation: top = period === 'P1M' ? 1 : 0 } = settings;
  const minutes = MINUTES.get(peakDuration);
  if (!minutes) throw unsupported(`peakDuration: must be PT1H or PT15M, not ${quoted(peakDuration)}`);
  if (top < 1) throw unsupported('numberOfPeaksForAverageCalculation: must be 1 or more');
  const onePerDay = DAY.includes(period);
  // The highest of all is the same whatever periods of a month it is sought in.
  const isKnown =
    onePerDay || MINUTES.get(period) === minutes || (top === 1 && ['PT1H', 'P1W', 'P1M'].includes(period));
  if (!isKnown)
    throw unsupported(`the mean of ${top} peaks, one for each ${quoted(period)}, cannot be billed by the month`);
  return {
    take: 'peak',
    top: top > 1 ? top : undefined,
    onePerDay: (top > 1 && onePerDay) || undefined,
    minutes: minutes === 15 ? 15 : undefined,
  };
}

export function powerRate(component: Component, context: Context): Omit<Rate, 'price'> {
  const active = context.channel;
  const { type = 'peak', unit = 'kW', recurringPeriods: periods } = component;
  // Some call a price per kW of the peak `fixed`, as opposed to `dynamic`.
  if (!['peak', 'fixed'].includes(type.toLowerCase()))
    throw unsupported(`its type is ${quoted(type)}, whose prices are not in the file`);
  const how = peakRule(component, context);
  const written = component.peakIdentificationSettings?.peakFunction ?? 'peak(main)';
  const formula = written.replace(/\s/g, '');
  const [, first = '', second = '', scale = ''] =
    PLAIN.exec(formula) ?? WEIGHTED.exec(formula) ?? EXCESS.exec(formula) ?? [];
  if (!first) throw unsupported(`peakFunction: ${quoted(written)} is not a known form`);

  const isExcess = EXCESS.test(formula);
  const isReactive = unit.toLowerCase() === 'kvar' || (isExcess && first === 'reactive');
  if (!['kw', 'kvar', ...(how.minutes ? [] : ['kwh', 'kwh/h'])].includes(unit.toLowerCase()))
    throw unsupported(`unit: must be kW or kVAr, not ${quoted(unit)}`);
  if (!isReactive && first === 'reactive') throw unsupported(`its formula says reactive, but its unit is ${unit}`);
  if (isReactive && active === 'activeExport') throw unsupported('it does not say which way the reactive power flows');

  /** A formula's name for a window matters only where there is more than one to choose from. */
  const hoursNamed = (name: string, orElse: 'only' | 'always' | 'none'): Hours => {
    const named = periods.filter(({ reference = 'main' }) => reference.replace(/\s/g, '') === name);
    if (named.length > 0) return hoursOf(named, context);
    const all = hoursOf(periods, context);
    const isOnly = unique(periods.map(({ reference }) => reference)).length <= 1;
    if (isOnly && (orElse === 'only' || (orElse === 'always' && all === 'always'))) return all;
    throw unsupported(`peakFunction: there is no recurring period ${quoted(name)}`);
  };
  // A reactive fee is never shared out in a part month.
  const rate: Omit<Rate, 'price'> = isReactive
    ? { code: 'reactive', unit: 'kVAr' }
    : { code: 'power', unit: 'kW', per: 'month' };
  const peak = { of: isReactive ? 'reactiveImport' : active, how } as const;
  if (!second) return { ...rate, measure: { ...peak, hours: hoursNamed(first, 'only') } };
  if (!isExcess) {
    const weighted = { hours: hoursNamed(second, 'none'), weight: factorOf(scale) };
    if (Number(weighted.weight) > 1)
      throw unsupported(`peakFunction: ${quoted(written)} weighs its second peak above its first`);
    return { ...rate, measure: { ...peak, hours: hoursNamed(first, 'none'), weighted } };
  }
  const orElse = isReactive ? 'always' : 'none';
  return {
    ...rate,
    measure: { ...peak, hours: hoursNamed(first, orElse) },
    free: { measure: { of: active, how, hours: hoursNamed(second, orElse) }, share: factorOf(scale) },
  };
}
