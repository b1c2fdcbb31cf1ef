import { Controller, Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { type Caller, id, pageOf, text } from '#basics';
import {
  acknowledgedSchema,
  AcknowledgeNotices,
  ALL_CHECKS,
  CheckNotices,
  listedNoticeSchema,
  ListNotices,
} from '#notices';
import { slug } from '#tariffs';
import { flag, page } from '../fields';
import { Actor, ApiController, Input, KeptBy, LongRun, Returns, Role, Summary } from '../route';

const open = flag.describe('Only those that nobody has acknowledged.');
const filter = z.object({
  contract: id.optional(),
  company: slug.optional(),
  kind: text(80).optional(),
  open,
  newestFirst: flag,
  ...page,
});
const seen = z.object({ ids: z.array(id).min(1) });

@Controller('v1/notices')
@Role('operate')
export class NoticesController extends ApiController {
  @Get()
  @KeptBy('company')
  @Role('read')
  @Summary('List notices in the order raised')
  @Returns(pageOf(listedNoticeSchema), 'notices list')
  list(@Input(filter) wanted: z.infer<typeof filter>) {
    return this.queries.execute(new ListNotices(wanted));
  }

  @Post('check')
  @LongRun()
  @Summary("Raise the notices that are due, without waiting for the service's next look")
  @Returns(z.object({ raised: z.int() }))
  async check(@Actor() caller: Caller) {
    return { raised: await this.commands.execute(new CheckNotices(ALL_CHECKS, caller)) };
  }

  @Post('acknowledge')
  @KeptBy()
  @Summary('Record that notices have been seen')
  @Returns(acknowledgedSchema, 'notices acknowledge')
  acknowledge(@Input(seen) { ids }: z.infer<typeof seen>, @Actor() caller: Caller) {
    return this.commands.execute(new AcknowledgeNotices(ids, caller));
  }
}
