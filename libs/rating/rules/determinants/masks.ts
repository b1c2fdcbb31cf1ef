/** A measure's windows as one number for each hour of a month. */
import { Decimal, memoized, present } from '#basics';
import { hoursIn, type Month, spanOfMonth, windowMask } from '#calendar';
import { type Measure, ownValue, type TariffDefinition, traitsOf } from '#tariffs/rules';

export interface Masks {
  /** 1 for an hour that the measure takes. Absent if it takes all. */
  readonly mask?: Uint8Array;
  /** In thousandths. */
  readonly weights?: Uint16Array;
}

function workOut({ windows }: TariffDefinition, measure: Measure, month: Month): Masks {
  const maskOf = (name: string): Uint8Array =>
    windowMask(present(ownValue(windows, name), `the window ${name}`), month);
  const masksNamed = (names: string | string[] = []): Uint8Array[] => [names].flat().map(maskOf);
  const [within, outside] = [masksNamed(measure.within), masksNamed(measure.outside)];
  const weighted = Object.entries(traitsOf(measure).weights ?? {}).map(([name, weight]) => {
    return { mask: maskOf(name), thousandths: new Decimal(weight).times(1000).toNumber() };
  });
  const hours = { length: hoursIn(spanOfMonth(month)) };
  const isTaken = (index: number): boolean =>
    (within.length === 0 || within.some((mask) => mask[index])) && !outside.some((mask) => mask[index]);
  const weightOf = (index: number): number => weighted.find(({ mask }) => mask[index])?.thousandths ?? 1000;
  return {
    mask: within.length + outside.length > 0 ? Uint8Array.from(hours, (_, at) => Number(isTaken(at))) : undefined,
    weights: weighted.length > 0 ? Uint16Array.from(hours, (_, at) => weightOf(at)) : undefined,
  };
}

/** All of a tariff's contracts have the same masks. Working them out for each makes rating three times slower. */
const known = new WeakMap<Measure, (month: Month) => Masks>();

export function masksOf(tariff: TariffDefinition, measure: Measure, month: Month): Masks {
  let masksIn = known.get(measure);
  if (!masksIn) known.set(measure, (masksIn = memoized((one: Month) => workOut(tariff, measure, one))));
  return masksIn(month);
}
