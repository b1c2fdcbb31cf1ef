import { Module } from '@nestjs/common';
import { ShowLoadCurveHandler } from './show-load-curve';
import { ShowMonthEndHandler } from './show-month-end';

@Module({ providers: [ShowLoadCurveHandler, ShowMonthEndHandler] })
export class DeskModule {}
