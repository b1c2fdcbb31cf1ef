import { z } from 'zod';
import { confirmationSchema, ConfirmLedger } from '#messaging';
import { route } from '../route';

export const LEDGER_ROUTES = [
  route('POST /ledger/confirm', {
    does: 'Confirm that the ledger holds the documents that left the invoice topic before they were checked',
    role: 'admin',
    command: 'ledger confirm',
    input: confirmationSchema.shape,
    output: z.object({ unchecked: z.array(z.string()) }),
    run: (_, { given, caller }) => new ConfirmLedger(given, caller),
  }),
];
