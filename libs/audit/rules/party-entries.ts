/** The timeline of a customer's details and contracts, and of their grid companies' review limits. */
import { unique } from '#basics/collections';
import type { Contract } from '#contracts/rules/contract';
import { CustomerDescribed } from '#contracts/rules/events';
import type { LoggedEvent } from '#event-store/rules/event';
import { CompanyDescribed } from '#settlement/rules/company';
import { companyOf } from '#tariffs/rules/language';
import { entryAt, type TimelineEntry } from './entry';
import type { History } from './history';

function changedFields<T extends object>(before: T, after: T): (keyof T & string)[] {
  const fields = unique([...Object.keys(before), ...Object.keys(after)]) as (keyof T & string)[];
  return fields.filter((field) => JSON.stringify(before[field]) !== JSON.stringify(after[field]));
}

export function customerEntries({ own }: History): TimelineEntry[] {
  const details = own.map((event) => (CustomerDescribed.is(event) ? CustomerDescribed.read(event).details : null));
  return own.map((event, index) => {
    const [before, now] = [details[index - 1], details[index]];
    const text = !now
      ? 'Name and address erased'
      : before
        ? `New ${changedFields(before, now).join(', ')} for ${now.name}`
        : `Registered as ${now.name}`;
    return entryAt(event, { kind: 'customer', text });
  });
}

function fieldText(value: Contract[keyof Contract]): string {
  if (typeof value !== 'object') return String(value ?? 'none');
  const changes = value.map(({ from, ...terms }) => `${Object.entries(terms).flat().join(' ')} from ${from}`);
  return changes.join(', ') || 'none';
}

/** What another customer's terms were, before or after, is not said. */
function contractText(customer: string, before: Contract | undefined, now: Contract): string | undefined {
  if (now.customer !== customer) return before?.customer === customer ? 'Moved to another customer' : undefined;
  if (before?.customer === customer) {
    const changes = changedFields(before, now).map(
      (key) => `${key} ${fieldText(before[key])} → ${fieldText(now[key])}`,
    );
    return `Amended: ${changes.join('; ')}`;
  }
  const { tariff, meteringPoint, from, through, subscribedKw, cancelled } = now;
  const terms = [
    `${tariff} at ${meteringPoint} from ${from}${through ? ` through ${through}` : ''}`,
    subscribedKw && `${subscribedKw} kW`,
    now.changes.length > 0 && fieldText(now.changes),
    cancelled && 'cancelled',
  ];
  return `${before ? 'Moved from another customer' : 'Registered'}: ${terms.filter(Boolean).join(', ')}`;
}

export function contractEntries({ customer, versions }: History): TimelineEntry[] {
  return [...versions.values()].flatMap((own) =>
    own.flatMap(({ event, data }, index) => {
      const text = contractText(customer, own[index - 1]?.data, data);
      return text ? entryAt(event, { kind: 'contract', contract: data.id, text }) : [];
    }),
  );
}

export function reviewLimitEntries(history: History, companies: readonly LoggedEvent[]): TimelineEntry[] {
  const registered = [...history.versions.values()].flat().filter(({ data }) => data.customer === history.customer);
  const limits = new Map<string, string | undefined>(registered.map(({ data }) => [companyOf(data.tariff), undefined]));
  return CompanyDescribed.among(companies.filter(history.isKnown)).flatMap(({ event, data }) => {
    const { id, name, reviewLimitPercent: percent, reviewLimitReason: reason } = data;
    if (!limits.has(id) || limits.get(id) === percent) return [];
    limits.set(id, percent);
    const text = `${name} ${percent === undefined ? 'turned its review limit off' : `set its review limit to ${percent} %`}`;
    return entryAt(event, { kind: 'review-limit', text, reason });
  });
}
