/** A line's figures as a person would write them, the same in the e-invoice and in the PDF. */
import { Decimal, groupBy } from '#basics';
import type { Document, PriceChange, ShownLine } from '#invoicing/rules';
import { counted, instantSv, kronor, numberSv } from './swedish';

const PER = { year: 'år', month: 'mån', week: 'vecka', day: 'dygn', season: 'säsong' };
/** These units only count the line itself. */
const isCount = (unit = 'st'): boolean => ['mån', 'dygn', 'st'].includes(unit);

/** A consumer is shown prices and amounts with VAT. */
export function showsVat({ consumer, selfBilled }: Document): boolean {
  return consumer === true && !selfBilled;
}

/** A mean can have endless decimals, and is then shown with two, or with four digits if it is small. */
export function quantityText(line: ShownLine): string {
  const [days, quantity] = [line.days, new Decimal(line.quantity)];
  if (days !== undefined) return counted(days * quantity.toNumber(), 'dag', 'dagar');
  return `${numberSv(quantity.decimalPlaces() <= 3 ? quantity : quantity.abs().lt(1) ? quantity.toSignificantDigits(4) : quantity.toDecimalPlaces(2))} ${line.unit}`;
}

/** As in `14,70 öre/kWh`, `5 %` or `163,00 kr/kW, år`. */
function priceText(price: string, { unit, per }: Pick<PriceChange, 'unit' | 'per'>, vatPercent: string): string {
  if (unit === 'kr' && !per)
    return `${numberSv(new Decimal(price).times(Number(vatPercent) + 100).toDecimalPlaces(4))} %`;
  const isInOre = unit === 'kWh' && !per;
  const exact = new Decimal(price)
    .times(Number(vatPercent) + 100)
    .dividedBy(isInOre ? 1 : 100)
    .toDecimalPlaces(4);
  const units = [isCount(unit) ? [] : (unit ?? []), per ? PER[per] : unit === 'mån' || unit === 'dygn' ? unit : []]
    .flat()
    .join(', ');
  return `${numberSv(exact.toFixed(Math.max(2, exact.decimalPlaces())))} ${isInOre ? 'öre' : 'kr'}${units && `/${units}`}`;
}

/** The price as the price sheet has it. */
export function listPriceText(document: Document, line: ShownLine): string {
  return priceText(line.listPrice ?? line.unitPrice, line, showsVat(document) ? line.vatPercent : '0');
}

/** How much of the price's year or month is billed, as in `18/365 år`. */
export function shareText({ share, per }: ShownLine): string | undefined {
  return share && per && `${share} ${PER[per]}`;
}

/** What lies behind a line: the hours that decided it, or the outage that it compensates for. */
export function groundsOf({
  description,
  yearEnd,
  per,
  share,
  taxKind,
  spotMean,
  outage,
  hours = [],
}: ShownLine): string[] {
  const deciding = hours.map(
    ({ at, channel, power }) =>
      `${instantSv(at)}\u00a0(${numberSv(power)}\u00a0${channel.startsWith('active') ? 'kW' : 'kVAr'})`,
  );
  return [
    yearEnd && !/årsavräkning/i.test(description) ? 'Årsavräkning.' : [],
    per && !share
      ? `Beloppet är ${yearEnd ? 'avtalets' : 'periodens'} del av priset per ${per === 'year' ? 'år' : 'månad'}.`
      : [],
    spotMean ? `Månadens medelspotpris är ${priceText(spotMean, { unit: 'kWh' }, '0')}, exklusive moms.` : [],
    taxKind === 'northern' ? 'Nedsatt skattesats.' : [],
    hours.length > 0 ? `Avgörande ${hours.length === 1 ? 'timme' : 'timmar'}, normaltid: ${deciding.join(', ')}.` : [],
    outage
      ? `Avbrott från ${instantSv(outage.from)} till ${instantSv(outage.until)}, normaltid. Ersättningen är 12,5\u00a0% av den årliga ` +
        `nätkostnaden ${kronor(outage.annualCost)} för det första dygnet och 25\u00a0% för varje påbörjat dygn därefter, ` +
        `minst ${kronor(outage.minimum)} per dygn och högst 300\u00a0% sammanlagt.`
      : [],
  ].flat();
}

/** A sentence for each day on which prices will change. */
export function priceChangesOf(document: Document): string[] {
  const isWithVat = showsVat(document);
  return [...groupBy(document.priceChanges ?? [], ({ from }) => from)].map(([from, changes]) => {
    const each = changes.map((change) => {
      const [was, is] = [change.earlierPrice, change.price].map((price) =>
        priceText(price, change, isWithVat ? '25' : '0'),
      );
      return `${change.description} från ${was} till ${is}`;
    });
    return `Från och med ${from} ändras priserna, ${isWithVat ? 'inklusive' : 'exklusive'} moms: ${each.join('; ')}.`;
  });
}
