import { Module } from '@nestjs/common';
import { ListNamedHoldsHandler } from './list-named-holds';
import { ShowLoadCurveHandler } from './show-load-curve';
import { ShowMonthEndHandler } from './show-month-end';

@Module({ providers: [ListNamedHoldsHandler, ShowLoadCurveHandler, ShowMonthEndHandler] })
export class DeskModule {}
