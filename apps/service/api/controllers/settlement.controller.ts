import { Controller, Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { type Caller, id, MAX_PAGE, text } from '#basics';
import { day, month } from '#calendar';
import {
  addedLineSchema,
  AddManualLine,
  APPROVAL_CAUSES,
  approvalSchema,
  Approve,
  contractHoldSchema,
  Decline,
  declinedSchema,
  HoldContract,
  holdPageSchema,
  importedLineSchema,
  ImportManualLines,
  linesImportedSchema,
  ListHolds,
  ListWaiting,
  manualLineSchema,
  owedSchema,
  readManualLines,
  reasonSchema as reason,
  removedLineSchema,
  RemoveManualLine,
  Settle,
  settledSchema,
  Unwaive,
  waitingSchema,
  Waive,
  waiverSchema,
  waiverTextSchema,
  withdrawalSchema,
  WithdrawApproval,
} from '#invoicing';
import { confirmationSchema, confirmedSchema, ConfirmLedger } from '#messaging';
import { HOLD_REASONS } from '#rating';
import { slug } from '#tariffs';
import { flag, page, tableOptions, TABLES } from '../fields';
import {
  Actor,
  ApiController,
  type Bytes,
  Input,
  KeptBy,
  LongAnswer,
  LongRun,
  Returns,
  Role,
  Summary,
  Upload,
  wholeFile,
} from '../route';

const recalculate = flag.describe('Also rebill what differs only because this version calculates otherwise.');
const invoiceDate = day.optional().describe('The day that its documents are dated. It is today by default.');
const limit = z
  .int()
  .min(0)
  .optional()
  .describe('The most items in each list of the answer. All are counted, and by default listed.');
const run = z.object({
  through: month,
  contract: id.optional(),
  company: slug.optional(),
  recalculate,
  invoiceDate,
  limit,
});
const plannedRun = run.extend({
  plan: text(100).optional().describe("A dry run's `plan`. The run is then refused unless it would issue just that."),
});
const dryRun = run.extend({
  largest: z.int().min(0).max(MAX_PAGE).optional().describe('Previews only so many that would be issued, by change.'),
});
const cause = z.enum(APPROVAL_CAUSES).describe('Only what waits for approval for this cause and no other.');
const waiting = z.object({ contract: id, company: slug, period: month, cause }).partial();
const filter = z
  .object({ contract: id, company: slug, reason: z.enum(HOLD_REASONS), cause, period: month, through: month })
  .partial()
  .extend(page);
const ofPeriod = z.strictObject({ contract: id, period: month });
const owed = owedSchema
  .optional()
  .describe('The amount that was looked at. If the period now comes to another, the approval is refused.');
const approvals = z.object({
  approvals: ofPeriod.extend({ owed }).array().min(1).max(MAX_PAGE),
  reason: reason.optional(),
});
const dispute = z.object({ contract: id, reason });
const withdrawal = ofPeriod.extend({ reason });
const declining = withdrawal.extend({ owed });
const linesOptions = tableOptions.extend({
  reason: reason.optional().describe('For the lines that have none of their own.'),
});
const ofCharge = ofPeriod.extend({ code: slug, reason });
const waiver = ofCharge.extend({ text: waiverTextSchema });
const newLine = ofPeriod.extend(manualLineSchema.shape);
const ofLine = ofPeriod.extend({ line: z.int().min(0), reason });

@Controller('v1')
@Role('operate')
export class SettlementController extends ApiController {
  @Post('settlements')
  @KeptBy('company', 'contract')
  @LongRun()
  @Summary('Issue all that is due up to a month, corrections too')
  @Returns(settledSchema, 'settle')
  settle(@Input(plannedRun) options: z.infer<typeof plannedRun>, @Actor() caller: Caller) {
    return this.commands.execute(new Settle(options, caller));
  }

  @Get('settlements/preview')
  @KeptBy('company', 'contract')
  @LongRun()
  @Role('read')
  @Summary('Show what would be issued, beside last period and last year, and store nothing')
  @Returns(settledSchema, 'settle --dry-run')
  preview(@Input(dryRun) options: z.infer<typeof dryRun>, @Actor() caller: Caller) {
    return this.commands.execute(new Settle({ ...options, dryRun: true }, caller));
  }

  @Get('holds')
  @KeptBy('company')
  @Role('read')
  @Summary('List what the last run held and why, with what waits for approval as it is now')
  @Returns(holdPageSchema, 'invoices held')
  holds(@Input(filter) wanted: z.infer<typeof filter>) {
    return this.queries.execute(new ListHolds(wanted));
  }

  @Post('approvals')
  @KeptBy('approvals')
  @Summary('Approve what waits for approval, all or none, for the next run to issue')
  @Returns(z.array(approvalSchema), 'approve')
  approve(@Input(approvals) input: z.infer<typeof approvals>, @Actor() caller: Caller) {
    return this.commands.execute(new Approve(input.approvals, input.reason, caller));
  }

  @Post('contracts/:contract/periods/:period/unapprove')
  @KeptBy('contract')
  @Summary('Withdraw an approval that no run has issued')
  @Returns(withdrawalSchema, 'unapprove')
  unapprove(@Input(withdrawal) input: z.infer<typeof withdrawal>, @Actor() caller: Caller) {
    return this.commands.execute(new WithdrawApproval(input, caller));
  }

  @Get('approvals/preview')
  @KeptBy('company')
  @LongAnswer()
  @Role('read')
  @Summary('Count and sum all that waits for approval, and give it in the form that an approval takes')
  @Returns(waitingSchema, 'approve --dry-run')
  waiting(@Input(waiting) wanted: z.infer<typeof waiting>) {
    return this.queries.execute(new ListWaiting(wanted));
  }

  @Post('contracts/:contract/periods/:period/stand')
  @KeptBy('contract')
  @Summary('Decline the correction that waits for approval, so that the invoice stands')
  @Returns(declinedSchema, 'stand')
  stand(@Input(declining) input: z.infer<typeof declining>, @Actor() caller: Caller) {
    return this.commands.execute(new Decline(input, caller));
  }

  @Post('contracts/:contract/periods/:period/stand/withdraw')
  @KeptBy('contract')
  @Summary('Have the next run judge a correction that was left unissued anew')
  @Returns(declinedSchema, 'stand --withdraw')
  withdrawStand(@Input(withdrawal) input: z.infer<typeof withdrawal>, @Actor() caller: Caller) {
    return this.commands.execute(new Decline(input, caller, true));
  }

  @Post('contracts/:contract/hold')
  @KeptBy('contract')
  @Summary("Hold all of a disputed contract's invoices")
  @Returns(contractHoldSchema, 'hold')
  hold(@Input(dispute) input: z.infer<typeof dispute>, @Actor() caller: Caller) {
    return this.commands.execute(new HoldContract({ ...input, held: true }, caller));
  }

  @Post('contracts/:contract/release')
  @KeptBy('contract')
  @Summary('End the hold on a contract')
  @Returns(contractHoldSchema, 'release')
  release(@Input(dispute) input: z.infer<typeof dispute>, @Actor() caller: Caller) {
    return this.commands.execute(new HoldContract({ ...input, held: false }, caller));
  }

  @Post('contracts/:contract/periods/:period/waive')
  @KeptBy('contract')
  @Summary('Leave a line out of a period')
  @Returns(waiverSchema, 'waive')
  waive(@Input(waiver) input: z.infer<typeof waiver>, @Actor() caller: Caller) {
    return this.commands.execute(new Waive(input, caller));
  }

  @Post('contracts/:contract/periods/:period/unwaive')
  @KeptBy('contract')
  @Summary('Bill a waived line again')
  @Returns(waiverSchema, 'unwaive')
  unwaive(@Input(ofCharge) input: z.infer<typeof ofCharge>, @Actor() caller: Caller) {
    return this.commands.execute(new Unwaive(input, caller));
  }

  @Post('contracts/:contract/periods/:period/lines')
  @KeptBy('contract')
  @Summary("Add a line to a period's invoice: the amount is without VAT, and with a minus it is paid to the customer")
  @Returns(addedLineSchema, 'lines add')
  addLine(@Input(newLine) input: z.infer<typeof newLine>, @Actor() caller: Caller) {
    return this.commands.execute(new AddManualLine(input, caller));
  }

  @Post('lines')
  @Summary('Add many manual lines, all or none. One that its period has already is passed over')
  @Returns(linesImportedSchema.extend({ leftOut: z.array(z.string()) }), 'lines import')
  async importLines(
    @Input(linesOptions) { encoding, reason: why, ...options }: z.infer<typeof linesOptions>,
    @Upload(64, { 'application/json': z.array(importedLineSchema.partial({ reason: true })), ...TABLES }) body: Bytes,
    @Actor() caller: Caller,
  ) {
    const leftOut: string[] = [];
    const onLeftOut = (what: string): void => void leftOut.push(what);
    const entries = await readManualLines(await wholeFile(body, encoding), { ...options, onLeftOut });
    return { ...(await this.commands.execute(new ImportManualLines(entries, why, caller))), leftOut };
  }

  @Post('contracts/:contract/periods/:period/lines/:line/remove')
  @KeptBy('contract')
  @Summary('Remove a manual line')
  @Returns(removedLineSchema, 'lines remove')
  removeLine(@Input(ofLine) input: z.infer<typeof ofLine>, @Actor() caller: Caller) {
    return this.commands.execute(new RemoveManualLine(input, caller));
  }

  @Post('ledger/confirm')
  @Role('admin')
  @Summary('Confirm that the ledger holds the documents that left the invoice topic before they were checked')
  @Returns(confirmedSchema, 'ledger confirm')
  confirm(@Input(confirmationSchema, { raw: true }) input: ConfirmLedger['confirmation'], @Actor() caller: Caller) {
    return this.commands.execute(new ConfirmLedger(input, caller));
  }
}
