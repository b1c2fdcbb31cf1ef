/** Why a period is corrected, in words that a customer can follow, in English and in Swedish. */
import { grouped, unique } from '#basics';
import { type Day, dayAt, type Month, monthOf } from '#calendar';
import { type Contract, ContractRegistered, stintsOf, termsIn } from '#contracts/rules';
import type { LoggedEvent } from '#event-store/rules';
import { holdsReadings, INSTALLATIONS_STREAM } from '#metering/rules';
import { type Bill, type Charge, digestOf } from '#rating/rules';
import { BaseAmountSet, ENERGY_TAX_CODE, priceText, SpotPricesImported, TariffPublished } from '#tariffs/rules';
import {
  CompensationAwarded,
  type DataOf,
  InstalmentsFixed,
  LineWaived,
  ManualLineAdded,
} from '../ledger/ledger-events';
import type { IssuedBill, ReferencedBill } from '../referenced-inputs';
import { masterDataChanges } from './master-data-changes';
import { readingChanges } from './reading-changes';
import { isOnlyRecalculated } from './recalculation';
import { changed, monthName, since, type Wording } from './wording';

const MAX_REASONS = 6;

const NEWER_CALCULATION: Wording = {
  en: 'The calculation was corrected in a newer version',
  sv: 'Beräkningen har rättats i en nyare version',
};

const FIELDS = [
  ['from', "The contract's first day", 'Avtalets första dag'],
  ['through', "The contract's last day", 'Avtalets sista dag'],
  ['billFrom', 'The first day billed', 'Första fakturerade dag'],
  ['billing', 'The billing', 'Faktureringen'],
  ['reactiveMetered', 'Reactive metering', 'Reaktiv mätning'],
  ['business', 'Being a business', 'Näringsidkare'],
  ['preliminaryKw', 'The preliminary power', 'Preliminär effekt', 'kW'],
  ['preliminaryWinterKw', 'The preliminary winter power', 'Preliminär vintereffekt', 'kW'],
] as const;

const MONTHLY_TERMS = [
  ['subscribedKw', 'The subscribed power', 'Abonnerad effekt', 'kW'],
  ['subscribedWinterKw', 'The subscribed winter power', 'Abonnerad vintereffekt', 'kW'],
  ['energyTax', 'The kind of energy tax', 'Energiskattens slag'],
  ['vatLiable', 'Liability for VAT', 'Momsplikt'],
] as const;

/** These are given alone. When the customer changes, neither one's document may tell of what concerns the other. */
function soleReason(before: Contract, after: Contract): Wording | undefined {
  if (after.cancelled) return { en: 'The contract was cancelled', sv: 'Avtalet har makulerats' };
  if (before.cancelled) return { en: 'The contract is no longer cancelled', sv: 'Avtalet är inte längre makulerat' };
  if (before.customer === after.customer) return undefined;
  return { en: 'The period had been billed to the wrong customer', sv: 'Perioden hade fakturerats fel kund' };
}

/** The changes of tariff up to the period's end that have been added or withdrawn. */
function tariffChanges(before: Contract, { rating: { contract: after, inputs }, period }: Bill): Wording[] {
  const changesOf = (contract: Contract): readonly Contract[] =>
    stintsOf(contract).filter(
      ({ from, tariff }, index) => monthOf(from) <= period && (index > 0 || tariff !== contract.tariff),
    );
  const [was, is] = [changesOf(before), changesOf(after)];
  const notAmong = (others: readonly Contract[]) => (stint: Contract) =>
    !others.some(({ from, tariff }) => from === stint.from && tariff === stint.tariff);
  return [
    ...was.filter(notAmong(is)).map(({ from }) => ({
      en: `The change of tariff on ${from} no longer applies`,
      sv: `Tariffbytet ${from} gäller inte längre`,
    })),
    ...is.filter(notAmong(was)).map(({ from, tariff }) => {
      const title = inputs.prices.nearest(tariff, period)?.definition.title ?? tariff;
      return { en: `The tariff is ${title} from ${from}`, sv: `Tariffen är ${title} från och med ${from}` };
    }),
  ];
}

/** The changes to the parameters that the bill's tariffs declare, each from the first of these months that it reaches. */
function parameterChanges(before: Contract, { months, rating }: Bill, seen: readonly Month[]): Wording[] {
  return months.flatMap(({ tariff }) =>
    Object.entries(tariff.definition.parameters ?? {}).flatMap(([name, { description, unit }]) => {
      const valueIn = (contract: Contract, month: Month): string | undefined =>
        tariff.parameterIn(termsIn(contract, month), name);
      const month = seen.find((one) => valueIn(before, one) !== valueIn(rating.contract, one));
      const subject = { en: description, sv: description };
      return month ? since(month, changed(subject, valueIn(before, month), valueIn(rating.contract, month), unit)) : [];
    }),
  );
}

function contractChanges(before: Contract, bill: Bill): Wording[] {
  const after = bill.rating.contract;
  const seen = bill.months.flatMap(({ ownYear }) => ownYear.map(({ month }) => month));
  return [
    ...tariffChanges(before, bill),
    ...parameterChanges(before, bill, seen),
    ...FIELDS.flatMap(([field, en, sv, unit]) =>
      before[field] === after[field] ? [] : changed({ en, sv }, before[field], after[field], unit),
    ),
    ...MONTHLY_TERMS.flatMap(([name, en, sv, unit]) => {
      const month = seen.find((candidate) => termsIn(before, candidate)[name] !== termsIn(after, candidate)[name]);
      return month
        ? since(month, changed({ en, sv }, termsIn(before, month)[name], termsIn(after, month)[name], unit))
        : [];
    }),
  ];
}

/** What a charge's line cost in that month by a bill's prices, whether or not that bill has the line. */
function priceIn({ rating, charges }: Bill, { line, scope: { month, stint } }: Charge): string | undefined {
  const tariff = rating.inputs.prices.find(stint.tariff, month);
  const rule = tariff?.lines.find(({ name }) => name === line.name);
  const taxed = charges.find((other) => other.line === line && other.scope.month === month);
  const price = rule ? tariff?.priceOf(rule, month) : taxed?.price;
  return price && priceText(price);
}

/** Only the lines that are billed count, since a price that the customer does not pay explains nothing. */
function priceChanges(before: Bill, after: Bill): Wording[] {
  const charges = [...after.charges, ...before.charges].flatMap(
    (charge) => charge.instalments?.map(({ billed }) => billed) ?? charge,
  );
  const found = new Map<string, Wording>();
  for (const charge of charges.toSorted((a, b) => a.scope.month.localeCompare(b.scope.month))) {
    const { description, code, unit } = charge.line;
    const [was, is] = [priceIn(before, charge), priceIn(after, charge)];
    if (was === undefined || is === undefined || was === is) continue;
    const subject =
      code === ENERGY_TAX_CODE
        ? { en: 'The energy tax', sv: 'Energiskatten' }
        : { en: `The price of ${description}`, sv: `Priset för ${description}` };
    const wording = changed(subject, was, is, unit ? `kr/${unit}` : 'kr');
    if (!found.has(wording.en)) found.set(wording.en, since(charge.scope.month, wording));
  }
  return [...found.values()];
}

function compensationChanges(gone: readonly LoggedEvent[], added: readonly LoggedEvent[]): Wording[] {
  const daysOf = (events: readonly LoggedEvent[]): Day[] =>
    CompensationAwarded.among(events).map(({ data }) => dayAt(data.fromMs));
  const [was, is] = [daysOf(gone), daysOf(added)];
  const verbs = (day: Day): string[] => {
    if (!was.includes(day)) return ['was added', 'har lagts till'];
    return is.includes(day) ? ['was worked out anew', 'har räknats om'] : ['was withdrawn', 'har tagits bort'];
  };
  const ofOutages = unique([...is, ...was]).map((day) => ({
    en: `Compensation for the outage on ${day} ${verbs(day)[0]}`,
    sv: `Avbrottsersättning för ${day} ${verbs(day)[1]}`,
  }));
  const ofBase = { en: 'The price base amount was corrected', sv: 'Prisbasbeloppet har rättats' };
  return ofOutages.length === 0 && added.some((event) => BaseAmountSet.is(event)) ? [ofBase] : ofOutages;
}

function otherChanges(
  gone: readonly LoggedEvent[],
  added: readonly LoggedEvent[],
  { months, rating }: Bill,
): Wording[] {
  const nameOf = (code: string): string =>
    months.flatMap(({ tariff }) => tariff.lines).findLast((line) => line.code === code)?.description ?? code;
  const neighbours = ContractRegistered.among([...gone, ...added]).filter(({ data }) => data.id !== rating.contract.id);
  // A line that was unwaived and waived again has not changed.
  const waivedOnlyIn = (events: readonly LoggedEvent[], others: readonly LoggedEvent[]): DataOf<'LineWaived'>[] =>
    LineWaived.among(events)
      .map(({ data }) => data)
      .filter(({ code }) => !LineWaived.among(others).some(({ data }) => data.code === code));
  return [
    ...waivedOnlyIn(added, gone).map(({ code, text }) => ({
      en: text ?? `${nameOf(code)} was waived`,
      sv: text ?? `${nameOf(code)} har efterskänkts`,
    })),
    ...waivedOnlyIn(gone, added).map(({ code }) => ({
      en: `${nameOf(code)} is no longer waived`,
      sv: `${nameOf(code)} efterskänks inte längre`,
    })),
    ...ManualLineAdded.among(added).map(({ data }) => ({
      en: `${data.description} was added`,
      sv: `${data.description} har lagts till`,
    })),
    ...ManualLineAdded.among(gone).map(({ data }) => ({
      en: `${data.description} was removed`,
      sv: `${data.description} har tagits bort`,
    })),
    ...compensationChanges(gone, added),
    ...SpotPricesImported.among(added).map(({ data }) => ({
      en: `The spot prices of ${monthName(data.month).en} changed`,
      sv: `Spotpriserna för ${monthName(data.month).sv} har ändrats`,
    })),
    ...neighbours.map(() =>
      months[0]?.tariff.definition.direction === 'production'
        ? { en: "The point's consumption contract changed", sv: 'Anläggningens uttagsavtal har ändrats' }
        : { en: "The point's production contract changed", sv: 'Anläggningens inmatningsavtal har ändrats' },
    ),
    ...InstalmentsFixed.among(gone).map(() => ({
      en: 'The basis of the instalments changed',
      sv: 'Underlaget för preliminärdebiteringen har ändrats',
    })),
  ];
}

/** A vaguer reason, for a change that shows in no hour, price or term. */
function generalReason(added: readonly LoggedEvent[]): Wording {
  if (added.some((event) => TariffPublished.is(event)))
    return { en: "The tariff's terms changed", sv: 'Tariffens villkor har ändrats' };
  if (added.some(({ stream }) => holdsReadings(stream) || stream === INSTALLATIONS_STREAM))
    return { en: 'Meter values changed', sv: 'Mätvärden har ändrats' };
  if (added.length > 0) return { en: 'The contract changed', sv: 'Avtalet har ändrats' };
  return { en: 'The calculation was corrected', sv: 'Beräkningen har rättats' };
}

function onlyIn(some: ReferencedBill, other: ReferencedBill): LoggedEvent[] {
  const hashes = new Set(other.events.map(({ hash }) => hash));
  return some.events.filter(({ hash }) => !hashes.has(hash));
}

function reasonsFor(before: IssuedBill, after: ReferencedBill): Wording[] {
  const sole = soleReason(before.bill.rating.contract, after.bill.rating.contract);
  if (sole) return [sole];
  if (isOnlyRecalculated(before, after.bill)) return [NEWER_CALCULATION];
  const added = onlyIn(after, before);
  const found = contractChanges(before.bill.rating.contract, after.bill);
  if (after.bill.months.length > 0 && digestOf(before.bill) !== digestOf(after.bill)) {
    found.push(
      ...masterDataChanges(before, after),
      ...readingChanges(before, after),
      ...priceChanges(before.bill, after.bill),
      ...otherChanges(onlyIn(before, after), added, after.bill),
    );
  }
  return found.length > 0 ? found : [generalReason(added)];
}

function sentence(text: string): string {
  return /[.!?]$/.test(text) ? text : `${text}.`;
}

export function reasonFor(before: IssuedBill, after: ReferencedBill): Wording {
  const reasons = reasonsFor(before, after);
  const worded = (language: keyof Wording, more: (count: string) => string): string => {
    const all = unique(reasons.map((wording) => sentence(wording[language])));
    const rest = all.length > MAX_REASONS ? [more(grouped(all.length - MAX_REASONS))] : [];
    return [...all.slice(0, MAX_REASONS), ...rest].join(' ');
  };
  return { en: worded('en', (count) => `And ${count} more.`), sv: worded('sv', (count) => `Och ${count} till.`) };
}
