/** The timeline of a customer's details and contracts. */
import { unique } from '#basics';
import type { Contract } from '#contracts/rules';
import { CustomerDescribed, type Party, RecipientSet } from '#parties/rules';
import { entryAt, type TimelineEntry } from './entry';
import type { History } from './history';

export function changedFields<T extends object>(before: T, after: T): (keyof T & string)[] {
  const fields = unique([...Object.keys(before), ...Object.keys(after)]) as (keyof T & string)[];
  return fields.filter((field) => JSON.stringify(before[field]) !== JSON.stringify(after[field]));
}

export function customerEntries({ own }: History): TimelineEntry[] {
  let before: Party | undefined;
  return own.map((event) => {
    if (RecipientSet.is(event)) {
      const { contract } = RecipientSet.read(event);
      return entryAt(event, { kind: 'customer', contract, text: 'Reference and invoice address set' });
    }
    const now = CustomerDescribed.is(event) ? CustomerDescribed.read(event).details : undefined;
    const text = !now
      ? 'Name and address erased'
      : before
        ? `New ${changedFields(before, now).join(', ')} for ${now.name}`
        : `Registered as ${now.name}`;
    before = now;
    return entryAt(event, { kind: 'customer', text });
  });
}

function fieldText(value: unknown): string {
  if (Array.isArray(value))
    return (
      (value as Contract['changes']).map(({ from, ...terms }) => `${fieldText(terms)} from ${from}`).join(', ') ||
      'none'
    );
  if (typeof value !== 'object' || value === null) return String((value as string | boolean | undefined) ?? 'none');
  return Object.entries(value)
    .map(([name, own]) => `${name} ${fieldText(own)}`)
    .join(' ');
}

/** Another customer's terms, before or after a move, are not shown. */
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
    now.parameters && fieldText(now.parameters),
    now.changes.length > 0 && fieldText(now.changes),
    cancelled && 'cancelled',
  ];
  return `${before ? 'Moved from another customer' : 'Registered'}: ${terms.filter(Boolean).join(', ')}`;
}

export function contractEntries(history: History): TimelineEntry[] {
  return [...history.versions].flatMap(([contract, own]) => {
    const inputs = history.documentsOf(contract).flatMap(({ data }) => data.pins);
    const lastBilled = own.findLastIndex(({ event }) => inputs.some(({ hash }) => hash === event.hash));
    return own.flatMap(({ event, data }, index) => {
      const text = contractText(history.customer, own[index - 1]?.data, data);
      return text ? entryAt(event, { kind: 'contract', contract, text }, index > lastBilled) : [];
    });
  });
}
