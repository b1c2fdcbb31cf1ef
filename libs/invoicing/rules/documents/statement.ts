/** A statement (samlingsfaktura) gives a customer one amount to pay for many documents. */
import { z } from 'zod';
import type { EventReference } from '#event-store/rules';
import { ERASED, type Party } from '#parties/rules';
import { totalsSchema } from '#rating/rules';
import { partyOnDocument } from './document';
import { paymentReferenceOf } from './payment-reference';

const amount = totalsSchema.shape.total;

export const statementSchema = z.object({
  number: z.string(),
  company: z.string(),
  customer: z.string(),
  issuedOn: z.iso.date(),
  dueOn: z.iso.date(),
  currency: z.literal('SEK'),
  documents: z.array(z.string()).describe('Their numbers, in the order issued.'),
  amounts: z.array(amount).describe('What each of them adds to the total. A self-billed invoice has a minus.'),
  total: amount.describe('It is negative if the grid company owes the customer. The VAT stands on the documents.'),
  paymentReference: z.string().describe('The OCR reference.'),
  seller: partyOnDocument,
  buyer: partyOnDocument,
});

export type Statement = z.infer<typeof statementSchema>;

/** A statement in the log. Like a document, it only refers to the customer's details. */
export interface StoredStatement extends Omit<Statement, 'seller' | 'buyer' | 'paymentReference'> {
  readonly gridCompany: Party;
  readonly customerPin: EventReference;
}

export function statementFrom(stored: StoredStatement, customer: Party | null | undefined): Statement {
  const { gridCompany, customerPin, ...statement } = stored;
  return {
    ...statement,
    paymentReference: paymentReferenceOf(stored.number),
    seller: gridCompany,
    buyer: customer ?? ERASED,
  };
}
