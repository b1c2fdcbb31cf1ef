import { z } from 'zod';
import { id, text } from '#basics';
import { AcknowledgeNotices, ALL_CHECKS, CheckNotices, ListNotices, noticeSchema } from '#notices';
import { flag, page, pageOf } from '../fields';
import { route } from '../route';

export const NOTICE_ROUTES = [
  route('GET /notices', {
    does: 'List notices in the order raised',
    role: 'read',
    command: 'notices list',
    input: {
      contract: id.optional(),
      kind: text(80).optional(),
      open: flag.describe('Only those that nobody has acknowledged.'),
      ...page,
    },
    output: pageOf(noticeSchema.extend({ acknowledgedBy: z.string().nullable() })),
    run: (filter) => new ListNotices(filter),
  }),
  route('POST /notices/check', {
    does: "Raise the notices that are due, without waiting for the service's next look",
    role: 'operate',
    output: z.object({ raised: z.int() }),
    run: async (_, { caller, execute }) => ({ raised: await execute(new CheckNotices(ALL_CHECKS, caller)) }),
  }),
  route('POST /notices/acknowledge', {
    does: 'Record that notices have been seen',
    role: 'operate',
    command: 'notices acknowledge',
    input: { ids: z.array(id).min(1) },
    output: z.object({ acknowledged: z.int() }),
    run: ({ ids }, { caller }) => new AcknowledgeNotices(ids, caller),
  }),
];
