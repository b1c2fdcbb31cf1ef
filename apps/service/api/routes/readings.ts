import { id } from '#basics';
import { ImportReadings, readOptionsSchema, requestSource } from '#formats';
import { EstimateReadings, estimationSchema, gapsSchema, ListGaps } from '#gaps';
import { messageSchema, retractionSchema, RetractReadings, SummarizeReadings } from '#metering';
import { ListPeaks } from '#rating';
import { importedSchema } from '../answers';
import { flag, page, TABLES } from '../fields';
import { route } from '../route';

const FORMATS = {
  'application/json': messageSchema,
  'application/x-ndjson': null,
  'application/xml': null,
  'application/edifact': null,
  ...TABLES,
};

export const READING_ROUTES = [
  route('POST /readings', {
    does: 'Import readings, whole or not at all: messages, a table (CSV, xlsx), IEC 61968-9 or UTILTS E66',
    role: 'ingest',
    command: 'readings import',
    input: { ...readOptionsSchema.shape, dryRun: flag },
    // A large body waits on disk, not in memory.
    upload: { types: FORMATS, maxMib: 512, takesIdempotencyKey: true },
    output: importedSchema,
    run: (_, { body, idempotencyKey, given, caller }) =>
      new ImportReadings([requestSource('request', body, idempotencyKey)], given, caller),
  }),
  route('GET /points/:point/summary', {
    does: "Sum up a point's whole hours, per channel",
    role: 'read',
    command: 'readings summary',
    input: { point: id },
    run: ({ point }) => new SummarizeReadings(point),
  }),
  route('GET /points/:point/peaks', {
    does: "Show a point's monthly energy, peak, high-load peak and reactive maximum",
    role: 'read',
    command: 'peaks',
    input: { point: id },
    run: ({ point }) => new ListPeaks(point),
  }),
  route('POST /points/:point/retractions', {
    does: 'Take back values, so that the next best count',
    role: 'operate',
    command: 'readings retract',
    input: retractionSchema.shape,
    run: (_, { given, caller }) => new RetractReadings(given, caller),
  }),
  route('GET /gaps', {
    does: 'List the hours that are missing at a page of points, and the invoices that they hold',
    role: 'read',
    command: 'readings gaps',
    input: { ...gapsSchema.shape, after: page.after },
    async run(_, { given, execute }) {
      const { gaps, next } = await execute(new ListGaps(given));
      return { items: gaps, next };
    },
  }),
  route('POST /estimates', {
    does: 'Fill gaps with estimates, which give way to any value that comes later',
    role: 'operate',
    command: 'readings estimate',
    input: estimationSchema.shape,
    run: (_, { given, caller }) => new EstimateReadings(given, caller),
  }),
];
