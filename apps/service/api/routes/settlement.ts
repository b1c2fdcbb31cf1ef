import { z } from 'zod';
import { id, MAX_PAGE } from '#basics';
import { month } from '#calendar';
import {
  AddManualLine,
  Approve,
  HoldContract,
  ListHolds,
  manualLineSchema,
  owedSchema,
  reasonSchema as reason,
  RemoveManualLine,
  Settle,
  Unwaive,
  Waive,
  waiverTextSchema,
} from '#invoicing';
import { HOLD_REASONS } from '#rating';
import { slug } from '#tariffs';
import { holdSchema, settledSchema } from '../answers';
import { flag, page, pageOf } from '../fields';
import { route } from '../route';

const ofPeriod = { contract: id, period: month };

const run = {
  through: month,
  contract: id.optional(),
  recalculate: flag.describe('Also rebill what differs only because this version calculates otherwise.'),
};

const owed = owedSchema
  .optional()
  .describe('The amount that was looked at. If the period now comes to another, the approval is refused.');

export const SETTLEMENT_ROUTES = [
  route('POST /settlements', {
    does: 'Issue all that is due up to a month, corrections too',
    role: 'operate',
    command: 'settle',
    input: run,
    output: settledSchema,
    run: (options, { caller }) => new Settle(options, caller),
  }),
  route('GET /settlements/preview', {
    does: 'Show what would be issued, beside last period and last year, and store nothing',
    role: 'read',
    command: 'settle --dry-run',
    input: run,
    run: (options, { caller }) => new Settle({ ...options, dryRun: true }, caller),
  }),
  route('GET /holds', {
    does: 'List what the last run held and why, with what waits for approval as it is now',
    role: 'read',
    command: 'invoices held',
    input: {
      contract: id.optional(),
      company: slug.optional(),
      reason: z.enum(HOLD_REASONS).optional(),
      period: month.optional(),
      through: month.optional(),
      ...page,
    },
    output: pageOf(holdSchema),
    run: (filter) => new ListHolds(filter),
  }),
  route('POST /approvals', {
    does: 'Approve what waits for approval, all or none, for the next run to issue',
    role: 'operate',
    command: 'approve',
    input: {
      approvals: z
        .array(z.strictObject({ ...ofPeriod, owed }))
        .min(1)
        .max(MAX_PAGE),
      reason: reason.optional(),
    },
    run: (input, { caller }) => new Approve(input.approvals, input.reason, caller),
  }),
  route('POST /contracts/:contract/hold', {
    does: "Hold all of a disputed contract's invoices",
    role: 'operate',
    command: 'hold',
    input: { contract: id, reason },
    run: (hold, { caller }) => new HoldContract({ ...hold, held: true }, caller),
  }),
  route('POST /contracts/:contract/release', {
    does: 'End the hold on a contract',
    role: 'operate',
    command: 'release',
    input: { contract: id, reason },
    run: (hold, { caller }) => new HoldContract({ ...hold, held: false }, caller),
  }),
  route('POST /contracts/:contract/periods/:period/waive', {
    does: 'Leave a line out of a period',
    role: 'operate',
    command: 'waive',
    input: { ...ofPeriod, code: slug, reason, text: waiverTextSchema },
    run: (waiver, { caller }) => new Waive(waiver, caller),
  }),
  route('POST /contracts/:contract/periods/:period/unwaive', {
    does: 'Bill a waived line again',
    role: 'operate',
    command: 'unwaive',
    input: { ...ofPeriod, code: slug, reason },
    run: (waiver, { caller }) => new Unwaive(waiver, caller),
  }),
  route('POST /contracts/:contract/periods/:period/lines', {
    does: "Add a line to a period's invoice: the amount is without VAT, and with a minus it is paid to the customer",
    role: 'operate',
    command: 'lines add',
    input: { ...ofPeriod, ...manualLineSchema.shape },
    run: (line, { caller }) => new AddManualLine(line, caller),
  }),
  route('POST /contracts/:contract/periods/:period/lines/:line/remove', {
    does: 'Remove a manual line',
    role: 'operate',
    command: 'lines remove',
    input: { ...ofPeriod, line: z.int().min(0), reason },
    run: (removal, { caller }) => new RemoveManualLine(removal, caller),
  }),
];
