import { Controller, Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { type Caller, id, pageOf } from '#basics';
import { ExportReadings, readingsExportSchema } from '#exports';
import { ImportReadings, importReportSchema, readOptionsSchema, requestSource } from '#formats';
import {
  EstimateReadings,
  estimationReportSchema,
  estimationRequestSchema,
  gapFilterSchema,
  listedGapSchema,
  ListGaps,
} from '#gaps';
import {
  foldedSchema,
  FoldReadings,
  messageSchema,
  readingsSummarySchema,
  retractedSchema,
  retractionSchema,
  RetractReadings,
  SummarizeReadings,
} from '#metering';
import { ListPeaks, monthPeaksSchema } from '#rating';
import { flag, page, TABLES } from '../fields';
import {
  Actor,
  ApiController,
  type Bytes,
  Download,
  Downloads,
  IdempotencyKey,
  Input,
  KeptBy,
  LongRun,
  Returns,
  Role,
  Summary,
  Upload,
} from '../route';

const FORMATS = {
  'application/json': messageSchema,
  'application/x-ndjson': null,
  'application/xml': null,
  'application/edifact': null,
  ...TABLES,
};

const fileOptions = z.object({ ...readOptionsSchema.shape, dryRun: flag });
const ofPoint = z.object({ point: id });
const peaksOf = ofPoint.extend({ contract: id.optional().describe("Counts only this contract's hours.") });
const gapsPage = gapFilterSchema.extend({ after: page.after });

@Controller('v1')
@Role('read')
export class ReadingsController extends ApiController {
  @Post('readings')
  @KeptBy()
  @Role('ingest')
  @Summary('Import readings, whole or not at all: messages, a table (CSV, xlsx), IEC 61968-9 or UTILTS E66')
  @Returns(importReportSchema, 'readings import')
  import(
    @Input(fileOptions, { raw: true }) options: z.input<typeof fileOptions>,
    @Upload(512, FORMATS) body: Bytes, // A large body waits on disk, not in memory.
    @IdempotencyKey() key: string | undefined,
    @Actor() caller: Caller,
  ) {
    return this.commands.execute(new ImportReadings([requestSource('request', body, key)], options, caller));
  }

  @Get('readings')
  @KeptBy('point')
  @Summary("Give the values that count, as reading messages or as a table: a point's, a grid area's or all")
  @Downloads(['application/x-ndjson', 'text/csv'], 'readings export')
  async export(@Input(readingsExportSchema, { raw: true }) request: z.input<typeof readingsExportSchema>) {
    const { mediaType, text } = await this.queries.execute(new ExportReadings(request));
    return new Download(mediaType, `readings.${request.format ?? 'jsonl'}`, text);
  }

  @Post('readings/fold')
  @LongRun()
  @Role('operate')
  @Summary('Fold the readings that have been streamed into lasting events, as the service does after each day')
  @Returns(foldedSchema, 'readings fold')
  fold(@Actor() caller: Caller) {
    return this.commands.execute(new FoldReadings(caller));
  }

  @Get('points/:point/summary')
  @KeptBy('point')
  @Summary("Sum up a point's whole hours, per channel")
  @Returns(readingsSummarySchema, 'readings summary')
  summarize(@Input(ofPoint) { point }: z.infer<typeof ofPoint>) {
    return this.queries.execute(new SummarizeReadings(point));
  }

  @Get('points/:point/peaks')
  @KeptBy('point')
  @Summary("Show a point's monthly energy, peak, high-load peak and reactive maximum")
  @Returns(z.array(monthPeaksSchema), 'peaks')
  peaks(@Input(peaksOf) { point, contract }: z.infer<typeof peaksOf>) {
    return this.queries.execute(new ListPeaks(point, contract));
  }

  @Post('points/:point/retractions')
  @KeptBy('point')
  @Role('operate')
  @Summary('Take back values, so that the next best count')
  @Returns(retractedSchema, 'readings retract')
  retract(@Input(retractionSchema, { raw: true }) request: z.input<typeof retractionSchema>, @Actor() caller: Caller) {
    return this.commands.execute(new RetractReadings(request, caller));
  }

  @Get('gaps')
  @KeptBy('point')
  @Summary('List the hours that are missing at a page of points, and the invoices that they hold')
  @Returns(pageOf(listedGapSchema), 'readings gaps')
  async gaps(@Input(gapsPage, { raw: true }) request: z.input<typeof gapsPage>) {
    const { gaps, next } = await this.queries.execute(new ListGaps(request));
    return { items: gaps, next };
  }

  @Post('estimates')
  @KeptBy('point')
  @LongRun()
  @Role('operate')
  @Summary('Fill gaps with estimates, which give way to any value that comes later')
  @Returns(estimationReportSchema, 'readings estimate')
  estimate(
    @Input(estimationRequestSchema, { raw: true }) request: z.input<typeof estimationRequestSchema>,
    @Actor() caller: Caller,
  ) {
    return this.commands.execute(new EstimateReadings(request, caller));
  }
}
