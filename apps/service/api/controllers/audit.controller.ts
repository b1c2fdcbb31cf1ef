import { Controller, Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { customerDataSchema, EraseCustomer, erasedSchema, ExportCustomer, ExportLog } from '#archive';
import { Explain, explainedSchema, Replay, replayedSchema, sealSchema, verifiedSchema, Verify } from '#audit';
import { type Caller, id } from '#basics';
import { instant } from '#calendar';
import { slug } from '#tariffs';
import { ofDocument } from '../fields';
import {
  Actor,
  ApiController,
  Download,
  Downloads,
  Input,
  KeptBy,
  Left,
  LongAnswer,
  LongRun,
  Returns,
  Role,
  Summary,
} from '../route';

const JSON_LINES = 'application/x-ndjson';

const ofLines = ofDocument.extend({ code: slug.optional().describe('Only the lines with this code.') });
const ofCustomer = z.object({ customer: id });
const history = ofCustomer.extend({ asOf: instant.optional().describe('Leaves out all that was recorded later.') });
const sealed = z.object({
  seal: sealSchema.optional().describe('An earlier seal, which the log must still begin with.'),
});

@Controller('v1')
@Role('read')
export class AuditController extends ApiController {
  @Get('documents/:number/explanation')
  @KeptBy('number')
  @Summary("Show each line's formula with its values, its clause and tariff version, and the hours behind it")
  @Returns(explainedSchema, 'explain')
  explain(@Input(ofLines) { number, code }: z.infer<typeof ofLines>) {
    return this.queries.execute(new Explain(number, code));
  }

  @Get('customers/:customer/replay')
  @KeptBy('customer')
  @LongAnswer()
  @Summary("Rebuild a customer's history from events alone, and recompute each of their documents")
  @Returns(replayedSchema, 'replay')
  replay(
    @Input(history, { raw: true }) { customer, asOf }: { customer: string; asOf?: string },
    @Left() left: AbortSignal,
  ) {
    return this.queries.execute(new Replay(id.parse(customer), asOf, left));
  }

  @Get('customers/:customer/export')
  @KeptBy('customer')
  @LongAnswer()
  @Summary('Give all that is kept about a customer')
  @Returns(customerDataSchema, 'customers export')
  exportCustomer(@Input(ofCustomer) { customer }: z.infer<typeof ofCustomer>, @Left() left: AbortSignal) {
    return this.queries.execute(new ExportCustomer(customer, left));
  }

  @Post('customers/:customer/erase')
  @Role('admin')
  @Summary("Erase a customer's name and address for good")
  @Returns(erasedSchema, 'customers erase')
  erase(@Input(ofCustomer) { customer }: z.infer<typeof ofCustomer>, @Actor() caller: Caller) {
    return this.commands.execute(new EraseCustomer(customer, caller));
  }

  @Get('verification')
  @LongRun()
  @Summary('Check the log against its hashes, and every document against the inputs that it refers to')
  @Returns(verifiedSchema, 'verify')
  verify(@Input(sealed) options: z.infer<typeof sealed>, @Actor() { progress }: Caller) {
    return this.queries.execute(new Verify(options, progress));
  }

  @Get('log')
  @Role('admin')
  @Summary('Give the whole log as JSON Lines')
  @Downloads(JSON_LINES, 'log export')
  exportLog() {
    // Each write waits for the client, and fails if it has left.
    const { readable, writable } = new TransformStream<string, string>();
    const writer = writable.getWriter();
    this.queries
      .execute(new ExportLog((text) => writer.write(text)))
      .then(() => writer.close())
      .catch((error: unknown) => writer.abort(error));
    return new Download(JSON_LINES, 'log.jsonl', readable);
  }
}
