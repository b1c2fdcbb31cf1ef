/** The timeline of a customer's documents, and of what people and settlement decided about them. */
import { grouped, money, sum, ZERO } from '#basics';
import type { LoggedEvent } from '#event-store/rules';
import {
  ContractHeld,
  ContractReleased,
  DocumentIssued,
  HoldLifted,
  InstalmentsFixed,
  InvoiceHeld,
  LinesApproved,
  LineWaived,
  ManualLineAdded,
  ManualLineRemoved,
  type OfContract,
  type StoredDocument,
  WaiverWithdrawn,
} from '#invoicing/rules';
import { entryAt, type Said, type TimelineEntry, unbilledIf } from './entry';
import { covers, type History } from './history';

type Act = OfContract & Pick<Said, 'kind' | 'text' | 'period' | 'reason'>;

function act(kind: Act['kind'], text: string, { contract, period, reason }: Omit<Act, 'kind' | 'text'>): Act {
  return { kind, text, reason, contract, period };
}

function actOf(event: LoggedEvent, history: History): Act {
  switch (event.type) {
    case InvoiceHeld.name: {
      const hold = InvoiceHeld.read(event);
      return act('hold', `Held: ${hold.reason}`, { ...hold, reason: hold.detail });
    }
    case HoldLifted.name:
      return act('release', 'No longer held, with nothing to issue', HoldLifted.read(event));
    case ContractHeld.name:
      return act('hold', 'All invoices held', ContractHeld.read(event));
    case ContractReleased.name:
      return act('release', 'Invoices released', ContractReleased.read(event));
    case LinesApproved.name:
      return act('approval', 'Approved', LinesApproved.read(event));
    case LineWaived.name: {
      const waiver = LineWaived.read(event);
      return act('waiver', `Waived ${waiver.code}`, waiver);
    }
    case WaiverWithdrawn.name: {
      const withdrawal = WaiverWithdrawn.read(event);
      return act('waiver', `Withdrew the waiver of ${withdrawal.code}`, withdrawal);
    }
    case ManualLineAdded.name: {
      const line = ManualLineAdded.read(event);
      return act(
        'manual-line',
        `Added ${line.description}, ${grouped(line.amount)} with ${line.vatPercent} % VAT`,
        line,
      );
    }
    case ManualLineRemoved.name: {
      const removal = ManualLineRemoved.read(event);
      const added = history.ledger.find(({ stream, revision }) => stream === event.stream && revision === removal.line);
      const isOwn = added && history.held(removal.contract, added);
      return act('manual-line', `Removed ${isOwn ? ManualLineAdded.read(added).description : 'a line'}`, removal);
    }
    case InstalmentsFixed.name: {
      const fixed = InstalmentsFixed.read(event);
      const figures = Object.entries(fixed.values).map(([name, value]) => `${name} ${grouped(value)}`);
      return act('instalments', `Instalments for ${fixed.year} fixed on ${figures.join(', ')}`, fixed);
    }
    default:
      throw new Error(`a ${event.type} event needs a newer Elnota`);
  }
}

/** Whether it is a change to a period's lines, and no document has been issued for that period since. */
function awaitsDocument({ kind, contract, period }: Act, { revision }: LoggedEvent, { documents }: History): boolean {
  if (!period || (kind !== 'waiver' && kind !== 'manual-line')) return false;
  return !documents.some(({ event, data }) => event.revision > revision && covers(data, contract, period));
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
      balance = sum([balance, amount]);
      const figures = { number, amount: money(amount), balance: money(balance) };
      const text = documentText(document);
      return entryAt(event, { kind, text, reason: reason ?? undefined, contract, period, ...figures });
    }
    if (DocumentIssued.is(event)) return [];
    const said = actOf(event, history);
    // An act from another customer's time is shown where it shaped this one's invoice, but not what was said of it.
    const isOwn = history.held(said.contract, event);
    if (!isOwn && !pinned.has(event.hash)) return [];
    const reason = isOwn ? said.reason : undefined;
    return entryAt(event, { ...said, reason, ...unbilledIf(awaitsDocument(said, event, history)) });
  });
}
