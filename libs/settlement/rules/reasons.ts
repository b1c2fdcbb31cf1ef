/** Why a period is corrected, in words that a customer can follow, in English and in Swedish. */
import { unique } from '#basics/collections';
import { grouped } from '#basics/money';
import type { Month } from '#calendar/normal-time';
import { type Contract, termsIn } from '#contracts/rules/contract';
import { ContractRegistered } from '#contracts/rules/events';
import type { LoggedEvent } from '#event-store/rules/event';
import { SpotPricesImported } from '#tariffs/rules/events';
import { ENERGY_TAX_CODE } from '#tariffs/rules/language';
import { amountsOf, type Bill } from './bill';
import { InstalmentsFixed, LineWaived, ManualLineAdded } from './ledger-events';
import { readingChanges } from './reading-changes';
import { changed, monthName, type Wording } from './wording';

/** A bill worked out from pinned events, and those events. */
export interface Pinned {
  readonly bill: Bill;
  readonly events: readonly LoggedEvent[];
}

const MAX_REASONS = 6;

const TERMS = {
  subscribedKw: ['The subscribed power', 'Abonnerad effekt', 'kW'],
  subscribedWinterKw: ['The subscribed winter power', 'Abonnerad vintereffekt', 'kW'],
  preliminaryKw: ['The preliminary power', 'Preliminär effekt', 'kW'],
  preliminaryWinterKw: ['The preliminary winter power', 'Preliminär vintereffekt', 'kW'],
  energyTax: ['The kind of energy tax', 'Energiskattens slag', ''],
  vatLiable: ['Liability for VAT', 'Momsplikt', ''],
  business: ['Being a business', 'Näringsidkare', ''],
} as const;

const FIELDS = {
  from: ["The contract's first day", 'Avtalets första dag'],
  through: ["The contract's last day", 'Avtalets sista dag'],
  billFrom: ['The first day billed', 'Första fakturerade dag'],
  billing: ['The billing', 'Faktureringen'],
  reactiveMetered: ['Reactive metering', 'Reaktiv mätning'],
} as const;

function contractChanges(before: Contract, after: Contract, months: readonly Month[]): Wording[] {
  if (after.cancelled) return [{ en: 'The contract was cancelled', sv: 'Avtalet har makulerats' }];
  if (before.cancelled) return [{ en: 'The contract is no longer cancelled', sv: 'Avtalet är inte längre makulerat' }];
  if (before.customer !== after.customer)
    return [{ en: 'The contract belongs to another customer', sv: 'Avtalet tillhör en annan kund' }];
  const fields = (Object.keys(FIELDS) as (keyof typeof FIELDS)[]).filter((field) => before[field] !== after[field]);
  const terms = (Object.keys(TERMS) as (keyof typeof TERMS)[]).flatMap((name) => {
    const month = months.findLast((candidate) => termsIn(before, candidate)[name] !== termsIn(after, candidate)[name]);
    const [en, sv, unit] = TERMS[name];
    return month ? changed({ en, sv }, termsIn(before, month)[name], termsIn(after, month)[name], unit) : [];
  });
  return [
    ...fields.map((field) => changed({ en: FIELDS[field][0], sv: FIELDS[field][1] }, before[field], after[field])),
    ...terms,
  ];
}

/** Only of lines whose amount has changed: a price that nobody pays is no reason. */
function priceChanges(before: Bill, after: Bill): Wording[] {
  const parts = ({ charges }: Bill): Bill['charges'] =>
    charges.flatMap((charge) => [charge, ...(charge.instalments ?? []).map(({ billed }) => billed)]);
  const [old, now] = [parts(before), parts(after)];
  return [...now, ...old].flatMap(({ line, scope: { month } }) => {
    const [was, is] = [before, after].map((bill, index) => {
      const charge = (index === 0 ? old : now).find(
        (other) => other.line.name === line.name && other.scope.month === month,
      );
      const tariff = bill.account.facts.prices.find(bill.account.contract.tariff, month);
      const rule = tariff?.lines.find(({ name, settles }) => name === line.name && !settles);
      return (charge?.price ?? (rule && tariff?.priceOf(rule)))?.toString();
    });
    if (was === undefined || is === undefined || was === is || line.settles) return [];
    const subject =
      line.code === ENERGY_TAX_CODE
        ? { en: 'The energy tax', sv: 'Energiskatten' }
        : { en: `The price of ${line.description}`, sv: `Priset för ${line.description}` };
    return changed(subject, was, is, line.unit ? `kr/${line.unit}` : 'kr');
  });
}

function decisionChanges(
  gone: readonly LoggedEvent[],
  added: readonly LoggedEvent[],
  bills: readonly Bill[],
): Wording[] {
  const nameOf = (code: string): string =>
    bills.flatMap(({ charges }) => charges).find(({ line }) => line.code === code)?.line.description ?? code;
  const both = [...gone, ...added];
  const neighbours = ContractRegistered.among(both).filter(({ data }) => data.id !== bills[0]?.account.contract.id);
  return [
    ...LineWaived.among(added).map(({ data }) => ({
      en: `${nameOf(data.code)} was waived: ${data.reason}`,
      sv: `${nameOf(data.code)} har efterskänkts: ${data.reason}`,
    })),
    ...LineWaived.among(gone).map(({ data }) => ({
      en: `${nameOf(data.code)} is no longer waived`,
      sv: `${nameOf(data.code)} efterskänks inte längre`,
    })),
    ...ManualLineAdded.among(added).map(({ data }) => ({
      en: `${data.description} was added: ${data.reason}`,
      sv: `${data.description} har lagts till: ${data.reason}`,
    })),
    ...ManualLineAdded.among(gone).map(({ data }) => ({
      en: `${data.description} was removed`,
      sv: `${data.description} har tagits bort`,
    })),
    ...SpotPricesImported.among(added).map(({ data }) => ({
      en: `The spot prices of ${monthName(data.month).en} changed`,
      sv: `Spotpriserna för ${monthName(data.month).sv} har ändrats`,
    })),
    ...neighbours.map(() => ({
      en: "The point's production contract changed",
      sv: 'Anläggningens inmatningsavtal har ändrats',
    })),
    ...InstalmentsFixed.among(gone).map(() => ({
      en: 'The basis of the instalments changed',
      sv: 'Underlaget för preliminärdebiteringen har ändrats',
    })),
  ];
}

export function reasonFor(before: Pinned, after: Pinned): Wording {
  const onlyIn = (a: Pinned, b: Pinned): LoggedEvent[] => {
    const hashes = new Set(b.events.map(({ hash }) => hash));
    return a.events.filter(({ hash }) => !hashes.has(hash));
  };
  const [gone, added] = [onlyIn(before, after), onlyIn(after, before)];
  const months = after.bill.months.flatMap((scope) =>
    scope.tariff.reach.monthly === 'month' && !after.bill.charges.some(({ line }) => line.yearEnd)
      ? [scope]
      : scope.yearSoFar(),
  );
  const contract = contractChanges(
    before.bill.account.contract,
    after.bill.account.contract,
    months.map(({ month }) => month),
  );
  const isRepriced =
    after.bill.months.length > 0 &&
    JSON.stringify([before.bill.fees, before.bill.compensation].map(amountsOf)) !==
      JSON.stringify([after.bill.fees, after.bill.compensation].map(amountsOf));
  const found = isRepriced
    ? [
        ...contract,
        ...readingChanges(before, after),
        ...priceChanges(before.bill, after.bill),
        ...decisionChanges(gone, added, [before.bill, after.bill]),
      ]
    : contract;
  const fallback =
    added.length > 0
      ? { en: "The tariff's terms changed", sv: 'Tariffens villkor har ändrats' }
      : { en: 'The calculation was corrected', sv: 'Beräkningen har rättats' };
  const worded = (language: keyof Wording, more: (count: string) => string): string => {
    const all = unique((found.length > 0 ? found : [fallback]).map((wording) => wording[language].replace(/\.$/, '')));
    return `${[...all.slice(0, MAX_REASONS), ...(all.length > MAX_REASONS ? [more(grouped(all.length - MAX_REASONS))] : [])].join('. ')}.`;
  };
  return { en: worded('en', (count) => `And ${count} more`), sv: worded('sv', (count) => `Och ${count} till`) };
}
