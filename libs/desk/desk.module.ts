import { Module } from '@nestjs/common';
import { ListNamedHoldsHandler } from './list-named-holds';
import { ListSuspectsHandler } from './list-suspects';
import { LookUpHandler } from './look-up';
import { ShowLoadCurveHandler } from './show-load-curve';
import { ShowMeterCurveHandler } from './show-meter-curve';
import { ShowMonthEndHandler } from './show-month-end';

@Module({
  providers: [
    ListNamedHoldsHandler,
    ListSuspectsHandler,
    LookUpHandler,
    ShowLoadCurveHandler,
    ShowMeterCurveHandler,
    ShowMonthEndHandler,
  ],
})
export class DeskModule {}
