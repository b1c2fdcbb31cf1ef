import { messageOf } from '#basics';
import { type EventLog, StoreUnavailable } from '#event-store';
import { inputsFrom, readPinned, type StoredDocument } from '#invoicing';
import { billPeriod } from '#rating';
import { type Agreement, judgeCreditNote, judgeInvoice } from './rules/agreement';
import type { Recomputed } from './rules/recomputed';

type Reader = Pick<EventLog, 'read'>;

/** A document's period, billed again from the events that it pinned and nothing else. */
export async function recompute(log: Reader, { contract, period, pins }: StoredDocument): Promise<Recomputed> {
  const events = await readPinned(log, pins);
  const inputs = inputsFrom(contract, events);
  return { events, inputs, bill: billPeriod(inputs, period, inputs.adjustments) };
}

/** `standing` is the invoice that stood for its period when it was issued. Damaged inputs make a verdict too. */
export async function judgeDocument(
  log: Reader,
  document: StoredDocument,
  standing: StoredDocument | undefined,
): Promise<{ agreement: Agreement; recomputed?: Recomputed }> {
  try {
    const recomputed = await recompute(log, document);
    const agreement =
      document.kind === 'invoice'
        ? judgeInvoice(document, recomputed.bill)
        : judgeCreditNote(document, standing, recomputed.bill);
    return { agreement, recomputed };
  } catch (error) {
    return { agreement: { verdict: 'differs', differences: [`it cannot be worked out: ${causeOf(error)}`] } };
  }
}

/** What damaged events made go wrong. A store that is out of reach says nothing of the log, so that is thrown on. */
export function causeOf(error: unknown): string {
  if (error instanceof StoreUnavailable) throw error;
  return error instanceof SyntaxError ? 'an event is not JSON' : messageOf(error).replace(': run `elnota verify`', '');
}
