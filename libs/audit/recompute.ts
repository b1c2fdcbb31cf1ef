import { unionBy } from 'es-toolkit/array/unionBy';
import { messageOf } from '#basics';
import { monthsBetween } from '#calendar';
import { type EventLog, type LoggedEvent, readStream, StoreUnavailable } from '#event-store';
import { inputsFrom, InstalmentsFixed, type StoredDocument } from '#invoicing';
import { readingsStream, readReferenced } from '#metering';
import { tookLackingNamesAsZero } from '#rating';
import { PRICES_STREAM } from '#tariffs';
import { type Agreement, judgeCreditNote, judgeInvoice, zeroedInstalments } from './rules/agreement';
import { type Recomputed, recomputedFrom } from './rules/recomputed';

/** Rates a document's period again, from the events that it refers to and nothing else. */
export async function recompute(log: EventLog, document: StoredDocument): Promise<Recomputed> {
  return recomputedFrom(document, await readReferenced(log, document.pins));
}

const union = (a: readonly LoggedEvent[], b: readonly LoggedEvent[]): LoggedEvent[] =>
  unionBy(a, b, ({ hash }) => hash);

/**
 * An invoice on instalments that calculation 1 fixed on zeros agrees with its own inputs, since those leave the year
 * before out. This adds that year's tariff versions and readings, as they were when the instalments were fixed.
 */
async function withZeroedYears(log: EventLog, invoice: StoredDocument, own: Recomputed): Promise<Recomputed> {
  if (!tookLackingNamesAsZero(invoice.calculation)) return own;
  const added: LoggedEvent[] = [];
  for (const { event, data } of InstalmentsFixed.among(own.events)) {
    const versions = data.pins.filter(({ stream }) => stream === PRICES_STREAM);
    const prices = await readReferenced(log, versions);
    if (zeroedInstalments(inputsFrom(invoice, union(own.events, prices)), data).length === 0) continue;
    added.push(...prices);
    for (const month of monthsBetween(`${data.year - 1}-01`, `${data.year - 1}-12`)) {
      const readings = await readStream(log, readingsStream(invoice.meteringPoint, month));
      added.push(...readings.filter(({ recordedAt }) => recordedAt <= event.recordedAt));
    }
  }
  return added.length > 0 ? recomputedFrom(invoice, union(own.events, added)) : own;
}

/** `standing` is the invoice that stood for the period when the document was issued. Damaged inputs give `differs`. */
export async function judgeDocument(
  log: EventLog,
  document: StoredDocument,
  standing: StoredDocument | undefined,
): Promise<{ agreement: Agreement; recomputed?: Recomputed }> {
  try {
    const recomputed = await recompute(log, document);
    const agreement =
      document.kind === 'invoice'
        ? judgeInvoice(document, (await withZeroedYears(log, document, recomputed)).bill)
        : judgeCreditNote(document, standing, recomputed.bill);
    return { agreement, recomputed };
  } catch (error) {
    return { agreement: { verdict: 'differs', differences: [`it cannot be worked out: ${causeOf(error)}`] } };
  }
}

/** Describes an error that a damaged event caused. An unreachable store is no sign of damage, so that error is rethrown. */
export function causeOf(error: unknown): string {
  if (error instanceof StoreUnavailable) throw error;
  return error instanceof SyntaxError ? 'an event is not JSON' : messageOf(error).replace(': run `elnota verify`', '');
}
