/** An Eltariff response as ordinary tariffs. What cannot be read for certain is left out by name, with the cause. */
import { IANAZone } from 'luxon';
import { z } from 'zod';
import { groupBy, NotFound, parse, quoted, text, unique, ValidationError } from '#basics';
import { addDays, earliest, monthOf, monthsBetween, yearOf } from '#calendar';
import { defineTariff } from '../check-tariff';
import { area, slug, type TariffDefinition } from '../language';
import type { PriceList } from '../price-list';
import { firstDayWithoutEnergyPrice, IMPORTED_SHEET } from './energy-prices';
import { ALL_DAYS, type Context } from './fee';
import { tariffsOfCompany } from './companies';
import { componentsOf, daysOf } from './components';
import { eltariffSchema, type Patterns, responseSchema, unsupported } from './response';
import { Sections, slugOf } from './sections';
import { spotMeasure } from './spot';
import { doubtsAbout, feesWithin, pricedDays, refuseOverlaps, statedDays, versionDays, wholeMonths } from './validity';

export const importOptionsSchema = z.object({
  company: slug,
  orgNumber: text(40).optional().describe('Takes only the tariffs of the company with this organisation number.'),
  area: area.optional().describe('The bidding area of a spot price, where the response names none.'),
  tariffArea: z
    .array(
      z
        .string()
        .regex(
          /^.+=[A-Z][A-Z0-9]{1,9}$/,
          'must be written NAME=AREA, with the area in capitals, as in hogspanning-norr=SE2',
        ),
    )
    .max(2000)
    .optional()
    .describe("Single tariffs' bidding areas, each as NAME=AREA, whatever the response says."),
  hourlySpotMean: z.boolean().optional().describe("Bills each hour at the mean of its quarters' spot prices."),
});
export type ImportOptions = z.infer<typeof importOptionsSchema>;

export const remarkSchema = z.object({ name: z.string().describe("The tariff's name in the file."), text: z.string() });
type Remark = z.infer<typeof remarkSchema>;

interface Translation {
  readonly versions: TariffDefinition[];
  readonly leftOut: Remark[];
  readonly notes: Remark[];
}

function versionsOf(
  written: unknown,
  patterns: Patterns,
  { company, area, hourlySpotMean }: ImportOptions,
  areas: ReadonlyMap<string, string>,
  note: (text: string) => void,
): TariffDefinition[] {
  const tariff = parse(eltariffSchema, written);
  const { name, timeZone, description, direction = 'consumption', billingPeriod } = tariff;
  const id = parse(slug, slugOf(name), 'its name as an id');
  if (timeZone !== undefined && !IANAZone.isValidZone(timeZone))
    throw unsupported(`timeZone: ${quoted(timeZone)} is not known`);
  const channel = direction === 'consumption' ? 'activeImport' : 'activeExport';
  const spotMeasureFor: Context['spotMeasureFor'] = (said) =>
    spotMeasure(
      id,
      [said, name, description, tariff.energyPrice?.description ?? ''],
      { own: areas.get(id), area, hourlySpotMean },
      note,
    );
  const components = componentsOf(tariff, { channel, billingPeriod, spotMeasureFor, timeZone, patterns });
  const stated = statedDays(daysOf(tariff), components);
  const priced = pricedDays(stated, components, note);
  const months = wholeMonths(priced, note);
  const fees = feesWithin(components, priced, months);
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

/** By the second part of each tariff's id. A tariff may be named by that, by its whole id or by its name in the response. */
function areasGiven({ company, tariffArea = [] }: ImportOptions, tariffs: readonly unknown[]): Map<string, string> {
  const ids = new Set(tariffs.map((written, at) => slugOf(nameOf(written, at))));
  const pairs = tariffArea.map((pair) => {
    const [name, area] = [pair.slice(0, pair.lastIndexOf('=')), pair.slice(pair.lastIndexOf('=') + 1)];
    const id = slugOf(name.startsWith(`${company}/`) ? name.slice(company.length) : name);
    if (!ids.has(id)) throw new NotFound(`the response has no tariff ${quoted(name)} to give an area`, ['tariffArea']);
    return [id, area] as const;
  });
  return new Map(pairs);
}

export function translate(json: unknown, options: ImportOptions): Translation {
  const { tariffs: all, calendarPatterns } = parse(responseSchema, json);
  const { tariffs, remedy } = tariffsOfCompany(all, options.orgNumber);
  const areas = areasGiven(options, tariffs);
  const [leftOut, notes]: [Remark[], Remark[]] = [[], remedy ? [{ name: options.company, text: remedy }] : []];
  const read = tariffs.flatMap((written, at) => {
    const [name, own] = [nameOf(written, at), [] as string[]];
    try {
      const translated = versionsOf(written, calendarPatterns, options, areas, (text) => own.push(text));
      notes.push(...unique(own).map((text) => ({ name, text })));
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
    leftOut.push(...unique(ofOne.map(({ title }) => title)).map((name) => ({ name, text: clash })));
    return [];
  });
  return { versions, leftOut, notes };
}

/**
 * A stored version that lacks an energy price stays in force even when an earlier version is imported that has one
 * for the same months. So each such version is replaced by a copy of the imported one.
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
