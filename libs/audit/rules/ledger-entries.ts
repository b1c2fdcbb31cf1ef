/** The timeline of a customer's documents, and of what people and settlement decided about them. */
import { grouped, money, ZERO } from '#basics/money';
import type { LoggedEvent } from '#event-store/rules/event';
import type { StoredDocument } from '#settlement/rules/document';
import * as ledger from '#settlement/rules/ledger-events';
import { entryAt, type Said, type TimelineEntry } from './entry';
import type { History } from './history';

function actOf(event: LoggedEvent, history: History): Pick<Said, 'kind' | 'text'> {
  switch (event.type) {
    case ledger.InvoiceHeld.name:
      return { kind: 'hold', text: `Held: ${ledger.InvoiceHeld.read(event).reason}` };
    case ledger.HoldLifted.name:
      return { kind: 'release', text: 'No longer held, with nothing to issue' };
    case ledger.ContractHeld.name:
      return { kind: 'hold', text: 'All invoices held' };
    case ledger.ContractReleased.name:
      return { kind: 'release', text: 'Invoices released' };
    case ledger.LinesApproved.name:
      return { kind: 'approval', text: 'Approved' };
    case ledger.LineWaived.name:
      return { kind: 'waiver', text: `Waived ${ledger.LineWaived.read(event).code}` };
    case ledger.WaiverWithdrawn.name:
      return { kind: 'waiver', text: `Withdrew the waiver of ${ledger.WaiverWithdrawn.read(event).code}` };
    case ledger.ManualLineAdded.name: {
      const { description, amount, vatPercent } = ledger.ManualLineAdded.read(event);
      return { kind: 'manual-line', text: `Added ${description}, ${grouped(amount)} with ${vatPercent} % VAT` };
    }
    case ledger.ManualLineRemoved.name: {
      const { contract, line } = ledger.ManualLineRemoved.read(event);
      const added = history.ledger.find(({ stream, revision }) => stream === event.stream && revision === line);
      const name = added && history.held(contract, added) ? ledger.ManualLineAdded.read(added).description : 'a line';
      return { kind: 'manual-line', text: `Removed ${name}` };
    }
    case ledger.InstalmentsFixed.name: {
      const { year, values } = ledger.InstalmentsFixed.read(event);
      const figures = Object.entries(values).map(([name, value]) => `${name} ${grouped(value)}`);
      return { kind: 'instalments', text: `Instalments for ${year} fixed on ${figures.join(', ')}` };
    }
    default:
      throw new Error(`a ${event.type} event needs a newer Elnota`);
  }
}

function documentText({ number, kind, selfBilled, credits, replaces }: StoredDocument): string {
  const name = kind === 'invoice' ? 'Invoice' : 'Credit note';
  const corrects = credits ? ` for ${credits}` : replaces ? `, replacing ${replaces}` : '';
  return `${selfBilled ? `Self-billed ${name.toLowerCase()}` : name} ${number}${corrects}`;
}

export function ledgerEntries(history: History): TimelineEntry[] {
  const documents = new Map(history.documents.map(({ event, data }) => [event, data]));
  const invoices = [...documents.values()].filter(({ kind }) => kind === 'invoice');
  const pinned = new Set(invoices.flatMap(({ pins }) => pins.map(({ hash }) => hash)));
  let balance = ZERO;
  return history.ledger.flatMap((event) => {
    const document = documents.get(event);
    if (document) {
      const { kind, contract, period, number, total, selfBilled, reason } = document;
      const amount = selfBilled ? ZERO.minus(total) : ZERO.plus(total);
      balance = balance.plus(amount);
      const figures = { number, amount: money(amount), balance: money(balance) };
      const text = documentText(document);
      return entryAt(event, { kind, text, reason: reason ?? undefined, contract, period, ...figures });
    }
    if (ledger.DocumentIssued.is(event)) return [];
    const { contract, period, reason, detail } = JSON.parse(event.data) as ledger.OfContract &
      Partial<Record<'period' | 'reason' | 'detail', string>>;
    // An act from another customer's time is shown where it shaped this one's invoice, but not what was said of it.
    const isOwn = history.held(contract, event);
    if (!isOwn && !pinned.has(event.hash)) return [];
    return entryAt(event, {
      ...actOf(event, history),
      reason: isOwn ? (detail ?? reason) : undefined,
      contract,
      period,
    });
  });
}
