import { z } from 'zod';
import { EventType, sha256 } from '#event-store/rules';

export const NOTICES_STREAM = 'notices';

export const noticeSchema = z.object({
  id: z.string().describe('The same for the same kind, period and subject'),
  kind: z.string().describe('Such as overrun. A tariff file can add kinds'),
  period: z.string().describe('A month or a year, on Swedish normal time'),
  contract: z.string().nullable(),
  meteringPoint: z.string().nullable(),
  text: z.string(),
  cost: z.string().nullable().describe('SEK without VAT that it will cost, on the hours known when it was raised'),
  raisedAt: z.string(),
});

/** Something that the operator should know of. It bills nothing. */
export type Notice = z.infer<typeof noticeSchema>;

/** What a rule has found, which becomes a notice unless it is one already. */
export interface Finding {
  readonly kind: string;
  readonly period: string;
  readonly text: string;
  readonly contract?: string;
  readonly meteringPoint?: string;
  readonly cost?: string;
  /** What it is about, if that is neither a contract nor a point. */
  readonly subject?: string;
  /** Tells it from others of its kind, period and subject, where there can be several. */
  readonly occasion?: string;
}

export type Raised = Omit<Notice, 'raisedAt'>;

export const NoticeRaised = new EventType<Raised>('NoticeRaised');
export const NoticeAcknowledged = new EventType<{ id: string }>('NoticeAcknowledged');

/** The id depends only on the kind, the period and the subject, so the same finding is never raised twice. */
export function raised({ kind, period, text, contract, meteringPoint, cost, subject, occasion }: Finding): Raised {
  const id = sha256(JSON.stringify([kind, period, contract ?? meteringPoint ?? subject].concat(occasion ?? []))).slice(
    0,
    16,
  );
  return {
    id,
    kind,
    period,
    contract: contract ?? null,
    meteringPoint: meteringPoint ?? null,
    text,
    cost: cost ?? null,
  };
}
