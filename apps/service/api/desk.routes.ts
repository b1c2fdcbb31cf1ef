import { z } from 'zod';
import { id } from '#basics';
import { month } from '#calendar';
import { curveSchema, ListNamedHolds, ShowLoadCurve, ShowMonthEnd } from '#desk';
import { HOLD_REASONS } from '#rating';
import { page } from './fields';
import { route } from './route';

export const DESK_ROUTES = [
  route('GET /month-end', {
    does: "Show a period's totals by company, what is held and due, and how readings are coming in",
    role: 'read',
    input: {
      period: month.optional().describe('By default the latest past month that has readings or has been settled.'),
    },
    run: ({ period }) => new ShowMonthEnd(period),
  }),
  route('GET /month-end/holds', {
    does: "List what is held, with the customers' names",
    role: 'read',
    input: { through: month.optional(), reason: z.enum(HOLD_REASONS).optional(), ...page },
    run: (filter) => new ListNamedHolds(filter),
  }),
  route('GET /points/:point/curve', {
    does: "Show a point's power, with its high-load window, subscription, billed peaks, gaps and estimates",
    role: 'read',
    input: { point: id, ...curveSchema.shape },
    run: ({ point, ...days }) => new ShowLoadCurve(point, days),
  }),
];
