import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, decimal, NotFound, parse, quoted, unique, ValidationError } from '#basics';
import { addMonths, type Month, monthsBetween } from '#calendar';
import { Store } from '#event-store';
import { changePrices } from './change-prices';
import { type Publication, publish } from './publish-tariffs';
import { ENERGY_TAX_CODE, ownValue, type TariffDefinition } from './rules/language';
import type { PriceList } from './rules/price-list';
import { isSetMonthly, MAX_MONTHS, type Price } from './rules/prices';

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

/** A price that is set monthly is given for the months named and no others, so that it never runs on. */
function withNewPrice(listed: Price, price: string, { from, through = from }: Repricing): Price | undefined {
  if (typeof listed === 'string') return price;
  if (!isSetMonthly(listed)) return undefined;
  const later = Object.entries(listed).filter(([month]) => month > through);
  return Object.fromEntries([...monthsBetween(from, through).map((month) => [month, price] as const), ...later]);
}

function repriced(tariff: TariffDefinition, repricing: Repricing): TariffDefinition {
  const [prices, { from }] = [{ ...tariff.prices }, repricing];
  for (const [code, written] of Object.entries(repricing.prices)) {
    const [path, listed] = [['prices', code], ownValue(prices, code)];
    if (listed === undefined) {
      const hint =
        code === ENERGY_TAX_CODE ? 'use `elnota tax set`' : `its prices are ${Object.keys(prices).join(', ')}`;
      throw new ValidationError('not-found', `${tariff.id}: ${quoted(code)} has no price of its own; ${hint}`, path);
    }
    const price = withNewPrice(listed, parse(decimal, written, code, path), repricing);
    const isSeasonal = `${tariff.id}: ${quoted(code)} has a price for each month of the year; publish a file to change those`;
    if (price === undefined) throw new ValidationError('not-allowed', isSeasonal, path);
    prices[code] = price;
  }
  // New prices for a month after a tariff's end take it up again.
  const through = repricing.through ?? ((tariff.through ?? '') < from ? undefined : tariff.through);
  return { ...tariff, from, through, prices };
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
    if (through < from || through >= addMonths(from, MAX_MONTHS))
      throw new ValidationError(
        'invalid',
        `through: must be within ${MAX_MONTHS} months from ${from}, not ${through}`,
        ['through'],
      );
    return changePrices(this.store, caller, (list) => {
      const versions = unique(tariffs.flatMap((name) => versionsNamed(name, repricing, list)));
      return publish(
        list,
        versions.map((version) => repriced(version, repricing)),
      );
    });
  }
}
