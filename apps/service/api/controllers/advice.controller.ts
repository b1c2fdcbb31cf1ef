import { Controller, Get, Post } from '@nestjs/common';
import { z } from 'zod';
import {
  adviceSchema,
  Advise,
  adviseSchema,
  AssessImpact,
  compareSchema,
  CompareTariffs,
  comparisonSchema,
  forecastSchema,
  ForecastYearEnd,
  impactSchema,
} from '#advice';
import { readTariffFile } from '#tariffs';
import { encoded } from '../fields';
import { ApiController, type Bytes, Input, KeptBy, LongAnswer, Returns, Role, Summary } from '../route';
import { TariffFile, textOf } from './prices.controller';

const ofYear = adviseSchema.pick({ contract: true, point: true, year: true });
const draft = z.object({
  year: adviseSchema.shape.year,
  top: z.int().optional().describe('How many of the hardest hit to list.'),
  ...encoded.shape,
});

@Controller('v1')
@Role('read')
export class AdviceController extends ApiController {
  @Get('advice')
  @KeptBy('contract', 'point')
  @Summary('Show what another subscription, reactive compensation or lower peaks would have saved a contract or point')
  @Returns(adviceSchema, 'advise')
  advise(@Input(adviseSchema) request: z.infer<typeof adviseSchema>) {
    return this.queries.execute(new Advise(request));
  }

  @Get('comparison')
  @KeptBy('contract', 'point')
  @Summary("Bill a year of a contract's or point's readings on other tariffs or terms, and store nothing")
  @Returns(comparisonSchema, 'compare')
  compare(@Input(compareSchema) request: z.infer<typeof compareSchema>) {
    return this.queries.execute(new CompareTariffs(request));
  }

  @Get('forecast')
  @LongAnswer()
  @KeptBy('contract', 'point')
  @Summary('Show the year-end charges that a running year has already incurred')
  @Returns(forecastSchema, 'forecast')
  forecast(@Input(ofYear) request: z.infer<typeof ofYear>) {
    return this.queries.execute(new ForecastYearEnd(request));
  }

  @Post('tariffs/impact')
  @Role('operate')
  @Summary("Show what a draft tariff file would do to revenue and to customers, on last year's readings")
  @Returns(impactSchema, 'tariffs impact')
  async impact(@Input(draft) { encoding, ...options }: z.infer<typeof draft>, @TariffFile() body: Bytes) {
    return this.queries.execute(new AssessImpact(readTariffFile('request', await textOf(body, encoding)), options));
  }
}
