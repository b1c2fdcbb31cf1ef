import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { mapValues } from 'es-toolkit/object/mapValues';
import { type Caller, decimal, NotFound, parse, quoted, unique, ValidationError } from '#basics';
import { addMonths, type Month, monthsBetween } from '#calendar';
import { Store } from '#event-store';
import { changePrices } from './change-prices';
import { type Publication, publish } from './publish-tariffs';
import { ENERGY_TAX_CODE, ownValue, type TariffDefinition } from './rules/language';
import type { PriceList } from './rules/price-list';
import { isSetMonthly, MAX_MONTHS, type Price, priceIn } from './rules/prices';

export interface Repricing {
  /** `company/*` stands for each of the company's tariffs that has all of the prices. */
  readonly tariffs: readonly string[];
  readonly from: Month;
  /** The versions' last month. Later months are held until they get prices of their own. */
  readonly through?: Month;
  readonly prices: Readonly<Record<string, string | number>>;
}

/** Publishes a version of each tariff with these prices, and the rest as they were in that month. */
export class RepriceTariffs extends Command<Publication[]> {
  constructor(
    readonly repricing: Repricing,
    readonly caller: Caller,
  ) {
    super();
  }
}

/**
 * A price that is given with a last month becomes a table of its months, so that a later change of another price cannot
 * make it run on. One that is a table already is given for the months named, or else for as long as it stays the same.
 */
function withNewPrice(
  listed: Price,
  price: string,
  version: TariffDefinition,
  { from, through }: Repricing,
): Price | undefined {
  const table = isSetMonthly(listed) ? listed : undefined;
  if (!table && typeof listed !== 'string') return undefined;
  const end = version.through;
  if (through === undefined && (!table || (end !== undefined && end < from))) return price;
  const isEven = end !== undefined && monthsBetween(from, end).every((month) => table?.[month] === table?.[from]);
  const last = through ?? (isEven ? end : from);
  const later = Object.entries(table ?? {}).filter(([month]) => month > last);
  return Object.fromEntries([...monthsBetween(from, last).map((month) => [month, price] as const), ...later]);
}

/** A version whose new prices were all tables already needs no end of its own. New prices after its end take it up again. */
function lastMonthOf(version: TariffDefinition, { from, through, prices }: Repricing): Month | undefined {
  const own = (version.through ?? '') < from ? undefined : version.through;
  const needsEnd =
    version.through !== undefined || Object.keys(prices).some((name) => typeof version.prices[name] === 'string');
  return through !== undefined && needsEnd ? through : own;
}

function repriced(version: TariffDefinition, repricing: Repricing): TariffDefinition {
  const prices = { ...version.prices };
  for (const [code, written] of Object.entries(repricing.prices)) {
    const [path, listed] = [['prices', code], ownValue(prices, code)];
    if (listed === undefined) {
      const hint =
        code === ENERGY_TAX_CODE ? 'use `elnota tax set`' : `its prices are ${Object.keys(prices).join(', ')}`;
      throw new ValidationError('not-found', `${version.id}: ${quoted(code)} has no price of its own; ${hint}`, path);
    }
    const price = withNewPrice(listed, parse(decimal, written, code, path), version, repricing);
    const isSeasonal = `${version.id}: ${quoted(code)} has a price for each month of the year; publish a file to change those`;
    if (price === undefined) throw new ValidationError('not-allowed', isSeasonal, path);
    prices[code] = price;
  }
  return { ...version, from: repricing.from, through: lastMonthOf(version, repricing), prices };
}

/** What each price was in the first month, or else in the month before. */
function earlierPrices(version: TariffDefinition, { from, prices }: Repricing): Record<string, string | null> {
  return mapValues(prices, (_, name) => {
    const listed = version.prices[name] ?? {};
    return priceIn(listed, from) ?? priceIn(listed, addMonths(from, -1)) ?? null;
  });
}

function versionsNamed(name: string, { from, prices }: Repricing, list: PriceList): TariffDefinition[] {
  if (!name.endsWith('/*')) return [list.get(name, from).definition];
  const codes = Object.keys(prices);
  const versions = list.tariffIds
    .flatMap((id) => (id.startsWith(name.slice(0, -1)) && list.find(id, from)?.definition) || [])
    .filter((version) => codes.every((code) => ownValue(version.prices, code) !== undefined));
  if (versions.length === 0)
    throw new NotFound(`no tariff among ${quoted(name)} has ${codes.join(' and ')} in ${from}`);
  return versions;
}

@CommandHandler(RepriceTariffs)
export class RepriceTariffsHandler implements ICommandHandler<RepriceTariffs> {
  constructor(private readonly store: Store) {}

  async execute({ repricing, caller }: RepriceTariffs): Promise<Publication[]> {
    const { tariffs, from, through = from } = repricing;
    if (through < from)
      throw new ValidationError('inconsistent', `through: ${through} is before from, ${from}`, ['through']);
    if (through >= addMonths(from, MAX_MONTHS))
      throw new ValidationError('limit-exceeded', `through: must be within ${MAX_MONTHS} months from ${from}`, [
        'through',
      ]);
    return changePrices(this.store, caller, (list) => {
      const versions = unique(tariffs.flatMap((name) => versionsNamed(name, repricing, list)));
      const { drafts, result } = publish(
        list,
        versions.map((version) => repriced(version, repricing)),
      );
      const earlier = versions.map((version) => earlierPrices(version, repricing));
      return { drafts, result: result.map((publication, at) => ({ ...publication, earlierPrices: earlier[at] })) };
    });
  }
}
