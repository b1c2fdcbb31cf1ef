import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import { id, text } from '#basics';
import { day, month } from '#calendar';
import {
  curveRequestSchema,
  foundSchema,
  ListNamedHolds,
  ListSuspects,
  loadCurveSchema,
  LookUp,
  meterCurveSchema,
  monthEndSchema,
  namedHoldsSchema,
  ShowLoadCurve,
  ShowMeterCurve,
  ShowMonthEnd,
  suspectPageSchema,
} from '#desk';
import { HOLD_REASONS } from '#rating';
import { slug } from '#tariffs';
import { flag, page } from '../fields';
import { ApiController, Input, KeptBy, Returns, Role, Summary } from '../route';

const ofPeriod = z.object({
  period: month.optional().describe('By default the latest past month that has readings or has been settled.'),
  company: slug.optional(),
});
const filter = z.object({
  company: slug.optional(),
  through: month.optional(),
  reason: z.enum(HOLD_REASONS).optional(),
  cleared: flag.describe('Also lists what has been dealt with since the last run.'),
  ...page,
});
const ofDays = z.object({ point: id, ...curveRequestSchema.shape });
const ofMeter = z.object({ meter: id, from: day, through: day.describe('At most 62 days are given.') });
const sought = z.object({ text: text(200), company: slug.optional() });
const paging = z.object({ ...page, limit: z.int().min(1).max(100).default(20) });

@Controller('v1')
@Role('read')
export class DeskController extends ApiController {
  @Get('month-end')
  @KeptBy('company')
  @Summary("Show a period's totals by company, what is held and due, and how readings are coming in")
  @Returns(monthEndSchema)
  monthEnd(@Input(ofPeriod) { period, company }: z.infer<typeof ofPeriod>) {
    return this.queries.execute(new ShowMonthEnd(period, company));
  }

  @Get('month-end/holds')
  @KeptBy('company')
  @Summary("List what is held, with the customers' names")
  @Returns(namedHoldsSchema)
  holds(@Input(filter) wanted: z.infer<typeof filter>) {
    return this.queries.execute(new ListNamedHolds(wanted));
  }

  @Get('points/:point/curve')
  @KeptBy('point')
  @Summary("Show a point's power, with its high-load window, subscription, billed peaks, gaps and estimates")
  @Returns(loadCurveSchema)
  curve(@Input(ofDays) { point, ...days }: z.infer<typeof ofDays>) {
    return this.queries.execute(new ShowLoadCurve(point, days));
  }

  @Get('meters/:meter/curve')
  @Summary('Show the power that a meter has sent under its own id')
  @Returns(meterCurveSchema)
  meterCurve(@Input(ofMeter) { meter, ...days }: z.infer<typeof ofMeter>) {
    return this.queries.execute(new ShowMeterCurve(meter, days));
  }

  @Get('suspects')
  @Summary('List the months with an open notice of a suspect hour, each with the hours that fail the check now')
  @Returns(suspectPageSchema)
  suspects(@Input(paging) wanted: z.infer<typeof paging>) {
    return this.queries.execute(new ListSuspects(wanted));
  }

  @Get('look-up')
  @KeptBy('company')
  @Summary('Find a document or statement by its number or OCR reference, a meter, or a point without a contract')
  @Returns(foundSchema)
  lookUp(@Input(sought) { text: written, company }: z.infer<typeof sought>) {
    return this.queries.execute(new LookUp(written, company));
  }
}
