import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import { id } from '#basics';
import { month } from '#calendar';
import {
  curveRequestSchema,
  ListNamedHolds,
  loadCurveSchema,
  monthEndSchema,
  namedHoldsSchema,
  ShowLoadCurve,
  ShowMonthEnd,
} from '#desk';
import { HOLD_REASONS } from '#rating';
import { slug } from '#tariffs';
import { page } from '../fields';
import { ApiController, Input, KeptBy, Returns, Role, Summary } from '../route';

const ofPeriod = z.object({
  period: month.optional().describe('By default the latest past month that has readings or has been settled.'),
  company: slug.optional(),
});
const filter = z.object({
  company: slug.optional(),
  through: month.optional(),
  reason: z.enum(HOLD_REASONS).optional(),
  ...page,
});
const ofDays = z.object({ point: id, ...curveRequestSchema.shape });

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
}
