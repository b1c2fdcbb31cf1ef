/** The timeline of a customer's grid companies: the details that their invoices carry, and their review limits. */
import { groupBy } from '#basics';
import { monthOf } from '#calendar';
import { type Contract, NO_END } from '#contracts/rules';
import type { LoggedEvent } from '#event-store/rules';
import { type Company, CompanyDescribed, partyOf } from '#parties/rules';
import { companyOf } from '#tariffs/rules';
import { entryAt, type TimelineEntry } from './entry';
import type { History, Recorded } from './history';
import { changedFields } from './party-entries';

/** The details that an invoice shows or depends on. */
function detailsOf(company: Company): object {
  const { daysToPay, dueOnBankDay, holdIncomplete, minimumCorrection, backBillingMonths } = company;
  return { ...partyOf(company), daysToPay, dueOnBankDay, holdIncomplete, minimumCorrection, backBillingMonths };
}

/** Shows the details in force when the customer was registered, and each change until their last invoice. */
function detailEntries(
  history: History,
  id: string,
  versions: readonly Recorded<Company>[],
  since: string,
): TimelineEntry[] {
  const documents = history.documents.filter(({ data }) => data.company === id);
  const isOnDocument = ({ event: { recordedAt }, data: company }: Recorded<Company>): boolean =>
    documents.some(
      ({ event, data }) =>
        event.recordedAt >= recordedAt && changedFields(data.gridCompany, partyOf(company)).length === 0,
    );
  const hasMoreToBill = ({ id: contract, tariff, cancelled, through = NO_END }: Contract): boolean =>
    companyOf(tariff) === id && !cancelled && !history.invoiceFor(contract, monthOf(through));
  const inForce = versions.findLastIndex(({ event }) => event.recordedAt < since);
  const own = versions.slice(Math.max(0, inForce));
  const lastBilled = own.findLastIndex(isOnDocument);
  const shown = history.contracts.some(hasMoreToBill) ? own : own.slice(0, lastBilled + 1);
  return shown.flatMap(({ event, data }, index) => {
    const before = shown[index - 1]?.data;
    const changes = before && changedFields(detailsOf(before), detailsOf(data));
    if (changes?.length === 0) return [];
    const text = changes ? `New ${changes.join(', ')} for ${data.name}` : `Details of ${data.name}`;
    return entryAt(event, { kind: 'company', text }, index > lastBilled);
  });
}

function reviewLimitEntries(versions: readonly Recorded<Company>[]): TimelineEntry[] {
  return versions.flatMap(({ event, data }, index) => {
    const { name, reviewLimitPercent: percent, reviewLimitReason: reason } = data;
    if (versions[index - 1]?.data.reviewLimitPercent === percent) return [];
    const text = `${name} ${percent === undefined ? 'turned its review limit off' : `set its review limit to ${percent} %`}`;
    return entryAt(event, { kind: 'review-limit', text, reason });
  });
}

export function companyEntries(history: History, companies: readonly LoggedEvent[]): TimelineEntry[] {
  const registered = [...history.versions.values()].flat().filter(({ data }) => data.customer === history.customer);
  const described = groupBy(CompanyDescribed.among(companies.filter(history.isKnown)), ({ data }) => data.id);
  const entries = [...described].flatMap(([id, versions]) => {
    const own = registered.filter(({ data }) => companyOf(data.tariff) === id);
    const [since] = own.map(({ event }) => event.recordedAt).sort();
    return since ? [...detailEntries(history, id, versions, since), ...reviewLimitEntries(versions)] : [];
  });
  return entries.sort((a, b) => a.revision - b.revision);
}
