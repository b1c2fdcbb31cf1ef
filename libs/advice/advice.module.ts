import { Module } from '@nestjs/common';
import { AdviseHandler } from './advise';
import { AssessImpactHandler } from './assess-impact';
import { CompareTariffsHandler } from './compare-tariffs';
import { ForecastYearEndHandler } from './forecast-year-end';

@Module({ providers: [AdviseHandler, AssessImpactHandler, CompareTariffsHandler, ForecastYearEndHandler] })
export class AdviceModule {}
