/** The timeline of a customer's documents, and of what people and runs decided about them. */
import { grouped, money, sum, ZERO } from '#basics';
import { instantText, normalTimeText } from '#calendar';
import type { LoggedEvent } from '#event-store/rules';
import { type LedgerEvent, ManualLineAdded, owedBy, readLedgerEvent, type StoredDocument } from '#invoicing/rules';
import { type Description, entryAt, type TimelineEntry } from './entry';
import { covers, type History } from './history';

const STAND_CAUSES = { 'too-small': 'too small', 'too-old': 'too old', declined: 'declined' };

function documentText({ number, kind, selfBilled, credits, replaces }: StoredDocument): string {
  const name = kind === 'invoice' ? 'Invoice' : 'Credit note';
  const corrects = credits ? ` for ${credits}` : replaces ? `, replacing ${replaces}` : '';
  return `${selfBilled ? `Self-billed ${name.toLowerCase()}` : name} ${number}${corrects}`;
}

/** The switch has no default, so a new ledger event does not compile until it is described here. */
function describe({ type, data }: LedgerEvent, stream: string, history: History): Description {
  switch (type) {
    case 'DocumentIssued':
      return { kind: data.kind, text: documentText(data), reason: data.reason ?? undefined };
    case 'InvoiceHeld':
      return { kind: 'hold', text: `Held: ${data.reason}`, reason: data.detail };
    case 'HoldLifted':
      return { kind: 'release', text: 'No longer held, with nothing to issue' };
    case 'ContractHeld':
      return { kind: 'hold', text: 'All invoices held', reason: data.reason };
    case 'ContractReleased':
      return { kind: 'release', text: 'Invoices released', reason: data.reason };
    case 'LinesApproved':
      return { kind: 'approval', text: 'Approved', reason: data.reason };
    case 'ApprovalWithdrawn':
      return { kind: 'approval', text: 'Withdrew the approval', reason: data.reason };
    case 'LineWaived':
      return { kind: 'waiver', text: `Waived ${data.code}`, reason: data.reason };
    case 'WaiverWithdrawn':
      return { kind: 'waiver', text: `Withdrew the waiver of ${data.code}`, reason: data.reason };
    case 'ManualLineAdded': {
      const text = `Added ${data.description}, ${grouped(data.amount)} with ${data.vatPercent} % VAT`;
      return { kind: 'manual-line', text, reason: data.reason };
    }
    case 'ManualLineRemoved': {
      const added = history.ledger.find((event) => event.stream === stream && event.revision === data.line);
      const line =
        added && history.wasTheirs(data.contract, added) ? ManualLineAdded.read(added).description : 'a line';
      return { kind: 'manual-line', text: `Removed ${line}`, reason: data.reason };
    }
    case 'InstalmentsFixed': {
      const values = Object.entries(data.values).map(([name, value]) => `${name} ${grouped(value)}`);
      return { kind: 'instalments', text: `Instalments for ${data.year} fixed on ${values.join(', ')}` };
    }
    case 'InvoiceStands': {
      const { owed, energyTax } = data.difference;
      const tax = grouped(money(sum(energyTax.map(({ amount }) => amount))));
      const text = `Left to stand, as ${STAND_CAUSES[data.cause]}: the difference is ${grouped(owed)}, with ${tax} of energy tax`;
      return { kind: 'stand', text, reason: data.reason, difference: owed };
    }
    case 'StandEnded':
      return { kind: 'stand', text: 'No longer left to stand, since the lines have changed again' };
    case 'StandWithdrawn':
      return { kind: 'stand', text: 'No longer left to stand', reason: data.reason };
    case 'AnnualCostFixed': {
      const basis = `${grouped(data.net)} over ${data.days} days on ${data.invoices.join(', ')}`;
      return {
        kind: 'compensation',
        text: `Annual cost for outage ${data.outage} fixed at ${grouped(data.annualCost)}, from ${basis}`,
      };
    }
    case 'CompensationAwarded':
    case 'CompensationWithdrawn': {
      const [from, until] = [data.fromMs, data.untilMs].map((ms) => normalTimeText(instantText(ms)));
      const outcome =
        type === 'CompensationAwarded' ? `awarded, on an annual cost of ${grouped(data.annualCost)}` : 'withdrawn';
      return {
        kind: 'compensation',
        text: `Compensation for the outage from ${from} until ${until} ${outcome}`,
        period: data.billedIn,
      };
    }
    case 'StatementIssued': {
      const count = `${grouped(data.documents.length)} document${data.documents.length === 1 ? '' : 's'}`;
      return { kind: 'statement', text: `Statement ${data.number} of ${grouped(data.total)}, for ${count}` };
    }
  }
}

/** Whether the event changed a period's lines, and no document has been issued for that period since. */
function awaitsDocument({ kind, contract, period }: Description, { revision }: LoggedEvent, history: History): boolean {
  if (!contract || !period || (kind !== 'waiver' && kind !== 'manual-line')) return false;
  return !history
    .documentsOf(contract)
    .some(({ event, data }) => event.revision > revision && covers(data, contract, period));
}

/** The event's entry, unless it is another customer's. */
export function ledgerEntries(history: History, event: LoggedEvent): TimelineEntry[] {
  const read = readLedgerEvent(event);
  if (read.type === 'StatementIssued') return [entryAt(event, describe(read, event.stream, history))];
  const { contract, period }: { contract: string; period?: string } = read.data;
  const description = { contract, period, ...describe(read, event.stream, history) };
  if (read.type === 'DocumentIssued') {
    const { customer, number } = read.data;
    return customer === history.customer ? [entryAt(event, { ...description, number, amount: owedBy(read.data) })] : [];
  }
  // A decision from another customer's time is shown if it shaped this one's invoice, but its reason is not.
  const isOwn = history.wasTheirs(contract, event);
  if (!isOwn && !history.invoicedInputs.has(event.hash)) return [];
  const reason = isOwn ? description.reason : undefined;
  return [entryAt(event, { ...description, reason }, awaitsDocument(description, event, history))];
}

/** Gives each document's entry the sum of all that has been billed through it. */
export function withBalances(entries: readonly TimelineEntry[]): TimelineEntry[] {
  let balance = ZERO;
  return entries.map((entry) => {
    if (!entry.amount) return entry;
    balance = sum([balance, entry.amount]);
    return { ...entry, balance: money(balance) };
  });
}
