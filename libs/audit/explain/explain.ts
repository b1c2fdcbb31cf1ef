import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { pick } from 'es-toolkit/object/pick';
import { z } from 'zod';
import { NotFound, quoted, unique } from '#basics';
import { type LoggedEvent, Store } from '#event-store';
import { DocumentIssued, documentSchema, findDocumentEvent, sideOf, type StoredDocument } from '#invoicing';
import { ImportStarted, importStream, ReadingsReceived } from '#metering';
import { recompute } from '../recompute';
import { agreementSchema, judgeInvoice } from '../rules/agreement';
import { explanationOf, explanationSchema } from '../rules/explain/explanation';
import type { FileNames } from '../rules/explain/hours';

const HEADING = [
  'number',
  'kind',
  'selfBilled',
  'contract',
  'meteringPoint',
  'period',
  'credits',
  'replaces',
  'reason',
  'total',
] as const;

export const explainedSchema = z.object({
  ...pick(documentSchema.shape, HEADING),
  agreement: agreementSchema.describe('Whether the lines, which are worked out anew, are those that were issued.'),
  ...explanationSchema.shape,
});

export type Explained = z.infer<typeof explainedSchema>;

/**
 * Shows how a document's lines were worked out, or only those with this code. A credit note is explained by the invoice
 * that it credits, so its lines have that invoice's sign.
 */
export class Explain extends Query<Explained> {
  constructor(
    readonly number: string,
    readonly code?: string,
  ) {
    super();
  }
}

/** A delivery from a file or a request is named `ORIGIN:IMPORT:PART`. */
function importOf(delivery: string): string | undefined {
  return /^(?:file|http):(.+):\d+$/.exec(delivery)?.[1];
}

@QueryHandler(Explain)
export class ExplainHandler implements IQueryHandler<Explain> {
  constructor(private readonly store: Store) {}

  async execute({ number, code }: Explain): Promise<Explained> {
    const document = await this.find(number);
    const invoice = document.credits === null ? document : await this.find(document.credits);
    const recomputed = await recompute(this.store.log, invoice);
    const all = explanationOf(recomputed, sideOf(invoice), await this.fileNames(recomputed.events));
    const isWanted = (line: { code: string }): boolean => line.code === (code ?? line.code);
    const [lines, waived] = [all.lines.filter(isWanted), all.waived.filter(isWanted)];
    if (code !== undefined && lines.length + waived.length === 0) {
      const codes = unique(all.lines.map((line) => line.code)).join(', ');
      throw new NotFound(`${number} has no line ${quoted(code)}: it has ${codes}`, ['code']);
    }
    const agreement = judgeInvoice(invoice, recomputed.bill);
    return { ...pick(document, HEADING), agreement, lines, waived, messages: all.messages };
  }

  private async find(number: string): Promise<StoredDocument> {
    return DocumentIssued.read(await this.store.read((sql) => findDocumentEvent(sql, this.store.log, number)));
  }

  private async fileNames(events: readonly LoggedEvent[]): Promise<FileNames> {
    const names = new Map<string | undefined, string | undefined>();
    for (const id of unique(ReadingsReceived.among(events).flatMap(({ data }) => importOf(data.delivery) ?? []))) {
      names.set(id, ImportStarted.among(await this.store.log.read(importStream(id), 0, 0))[0]?.data.name);
    }
    return (delivery) => names.get(importOf(delivery));
  }
}
