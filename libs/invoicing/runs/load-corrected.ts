import { present } from '#basics';
import { type EventLog, type EventReference, readEvents } from '#event-store';
import { readReferenced } from '#metering';
import { billPeriod, type Side } from '#rating';
import type { Corrected } from '../rules/corrections/stands';
import { DocumentIssued } from '../rules/ledger/ledger-events';
import { type LedgerState, periodState } from '../rules/ledger/ledger-state';
import { inputsFrom, type IssuedBill } from '../rules/referenced-inputs';
import type { Proposal } from '../rules/runs/proposal';

/** Reads the documents that a proposal would correct, and the inputs of both. `head` is the snapshot's ledger's. */
export async function loadCorrected(
  log: EventLog,
  head: EventReference,
  ledger: LedgerState,
  { bill, sides }: Proposal,
): Promise<Corrected> {
  const { standing, credited } = periodState(ledger, bill.period);
  const earlier = new Map<Side, IssuedBill>();
  for (const side of sides) {
    const last = standing[side] ?? credited[side];
    if (!last) continue;
    const [event] = await readEvents(log, [{ stream: head.stream, revision: last.revision }]);
    const document = DocumentIssued.read(present(event, 'the document'));
    const events = await readReferenced(log, document.pins);
    const inputs = inputsFrom(document, events);
    earlier.set(side, { document, events, bill: billPeriod(inputs, document.period, inputs.adjustments) });
  }
  if (earlier.size === 0) return { earlier, referenced: [] };
  // Instalments that this run has fixed for an earlier period may not be in the log yet.
  const stored = bill.rating.references.filter(
    ({ stream, revision }) => stream !== head.stream || revision <= head.revision,
  );
  return { earlier, referenced: await readReferenced(log, stored) };
}
