/** An Eltariff response as ordinary tariffs. What cannot be read for certain is left out by name, with the cause. */
import { IANAZone } from 'luxon';
import { groupBy, parse, quoted, ValidationError } from '#basics';
import { addDays, earliest, monthOf, monthsBetween, yearOf } from '#calendar';
import { slug, type TariffDefinition } from '../language';
import { defineTariff } from '../tariff-file';
import type { PriceList } from '../price-list';
import { firstDayWithoutEnergyPrice, IMPORTED_SHEET } from './energy-prices';
import { ALL_DAYS } from './fee';
import { componentsOf, daysOf } from './fees';
import { eltariffSchema, type Patterns, responseSchema } from './response';
import { Sections, slugOf } from './sections';
import { doubtsAbout, feesWithin, pricedDays, refuseOverlaps, statedDays, versionDays, wholeMonths } from './validity';

export interface ImportOptions {
  readonly company: string;
  /** The bidding area, for a price that follows the spot price. */
  readonly area?: string;
}

export interface Remark {
  /** As the file has it. */
  readonly name: string;
  readonly text: string;
}

export interface Translation {
  readonly versions: readonly TariffDefinition[];
  readonly leftOut: readonly Remark[];
  /** What was read one way or may be a mistake, in tariffs that are not left out. */
  readonly notes: readonly Remark[];
}

function versionsOf(
  written: unknown,
  patterns: Patterns,
  { company, area }: ImportOptions,
  note: (text: string) => void,
): TariffDefinition[] {
  const tariff = parse(eltariffSchema, written);
  const { name, timeZone, direction = 'consumption', billingPeriod = 'P1M' } = tariff;
  const id = parse(slug, slugOf(name), 'its name as an id');
  if (timeZone !== undefined && !IANAZone.isValidZone(timeZone))
    throw new ValidationError('TODO', `timeZone: ${quoted(timeZone)} is not known`);
  const channel = direction === 'consumption' ? 'activeImport' : 'activeExport';
  const components = componentsOf(tariff, { channel, area, timeZone, patterns });
  const stated = statedDays(daysOf(tariff), components);
  const priced = pricedDays(stated, components, note);
  const months = wholeMonths(priced, note);
  const fees = feesWithin(components, priced, months);
  if (billingPeriod !== 'P1M' && fees.some(({ taken }) => taken?.how.take === 'peak'))
    throw new ValidationError('TODO', `billingPeriod: peaks are billed by the month, not by ${quoted(billingPeriod)}`);
  doubtsAbout(components, fees, months).forEach(note);
  if (direction === 'production' && fees.some(({ code, price }) => code === 'transfer' && Number(price) > 0))
    note('its energy price is above 0, so it is billed to the producer and not paid out');

  return versionDays(months, fees).map((days) => {
    refuseOverlaps(fees, days);
    const { windows, measures, prices, lines } = new Sections(fees, days, direction);
    const result = defineTariff(id, {
      company,
      companyName: tariff.companyName || company,
      title: name,
      sheet: IMPORTED_SHEET,
      from: monthOf(days.from),
      through: days.until === ALL_DAYS.until ? undefined : monthOf(addDays(days.until, -1)),
      direction,
      yearlyFees: 'twelfths',
      windows,
      measures,
      prices,
      lines,
    });
    if ('problems' in result) throw new ValidationError(result.problems);
    return result.data;
  });
}

function nameOf(written: unknown, at: number): string {
  const name = typeof written === 'object' && written !== null && 'name' in written ? written.name : undefined;
  return typeof name === 'string' && name.trim() ? name.trim().slice(0, 200) : `tariff ${at + 1}`;
}

/** Versions of one id must be one tariff: one name, one direction and one set of prices from each month. */
function clashIn(versions: readonly TariffDefinition[]): string | undefined {
  for (const [at, a] of versions.entries()) {
    for (const b of versions.slice(at + 1)) {
      const overlap = a.from <= (b.through ?? a.from) && b.from <= (a.through ?? b.from);
      if (a.direction !== b.direction) return `${a.id} would be for both consumption and production`;
      if (overlap && a.title !== b.title) return `${quoted(a.title)} and ${quoted(b.title)} would both be ${a.id}`;
      if (a.from === b.from) return `the file has two different tariffs of this name from ${a.from}`;
    }
  }
  return undefined;
}

export function translate(json: unknown, options: ImportOptions): Translation {
  const { tariffs, calendarPatterns } = parse(responseSchema, json);
  const [leftOut, notes]: [Remark[], Remark[]] = [[], []];
  const read = tariffs.flatMap((written, at) => {
    const [name, own] = [nameOf(written, at), [] as string[]];
    try {
      const translated = versionsOf(written, calendarPatterns, options, (text) => own.push(text));
      notes.push(...own.map((text) => ({ name, text })));
      return translated;
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      leftOut.push({ name, text: error.problems.map(({ message }) => message).join('; ') });
      return [];
    }
  });
  const distinct = new Map(read.map((version) => [JSON.stringify(version), version])).values();
  const versions = [...groupBy(distinct, ({ id }) => id).values()].flatMap((ofOne) => {
    const clash = clashIn(ofOne);
    if (clash === undefined) return ofOne.sort((a, b) => a.from.localeCompare(b.from));
    leftOut.push(...[...groupBy(ofOne, ({ title }) => title).keys()].map((name) => ({ name, text: clash })));
    return [];
  });
  return { versions, leftOut, notes };
}

/**
 * A version holds until a later one, so a stored later version would go on holding months that a newly imported one
 * has an energy price for. Each such stored version is replaced by a copy of the new one.
 */
export function replacementsFor(imported: readonly TariffDefinition[], prices: PriceList): TariffDefinition[] {
  return [...groupBy(imported, ({ id }) => id)].flatMap(([id, versions]) =>
    prices.versionsOf(id).flatMap(({ definition: stored, earlier }) => {
      const version = versions.findLast(({ from }) => from <= stored.from);
      if (!version || version.from === stored.from) return [];
      // A version whose fees change lies within one calendar year, so its first year tells all.
      const last = earliest(earliest(`${yearOf(stored.from)}-12`, stored.through), version.through);
      const fillsGap = monthsBetween(stored.from, last).some(
        (month) =>
          firstDayWithoutEnergyPrice(stored, month, earlier) && !firstDayWithoutEnergyPrice(version, month, earlier),
      );
      return fillsGap ? { ...version, from: stored.from } : [];
    }),
  );
}
