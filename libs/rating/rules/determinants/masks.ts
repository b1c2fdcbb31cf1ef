/** A measure's windows as one number for each hour of a month, worked out once per measure and month. */
import { Decimal, memoized, present } from '#basics';
import { hoursIn, type Month, spanOfMonth, windowMask } from '#calendar';
import { type Measure, ownValue, type TariffDefinition } from '#tariffs/rules';

export interface Masks {
  /** 1 for an hour that the measure takes. Absent if it takes all. */
  readonly mask?: Uint8Array;
  /** In thousandths. */
  readonly weights?: Uint16Array;
}

const known = new WeakMap<Measure, (month: Month) => Masks>();

function workOut({ windows }: TariffDefinition, measure: Measure, month: Month): Masks {
  const maskOf = (name: string): Uint8Array =>
    windowMask(present(ownValue(windows, name), `the window ${name}`), month);
  const [within, outside] = [measure.within, measure.outside].map((names) => names && [names].flat().map(maskOf));
  const weighted = Object.entries((measure.take === 'peak' && measure.weights) || {}).map(([name, weight]) => {
    return { mask: maskOf(name), thousandths: new Decimal(weight).times(1000).toNumber() };
  });
  const hours = { length: hoursIn(spanOfMonth(month)) };
  const isIn = (masks: Uint8Array[] | '' | undefined, index: number): boolean =>
    (masks || []).some((mask) => mask[index]);
  return {
    mask:
      within || outside
        ? Uint8Array.from(hours, (_, index) => Number((!within || isIn(within, index)) && !isIn(outside, index)))
        : undefined,
    weights:
      weighted.length > 0
        ? Uint16Array.from(hours, (_, index) => weighted.find(({ mask }) => mask[index])?.thousandths ?? 1000)
        : undefined,
  };
}

export function masksOf(tariff: TariffDefinition, measure: Measure, month: Month): Masks {
  let masksIn = known.get(measure);
  if (!masksIn) known.set(measure, (masksIn = memoized((one: Month) => workOut(tariff, measure, one))));
  return masksIn(month);
}
