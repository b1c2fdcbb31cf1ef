export * from './projections';
export * from './rules';
export { DeskModule } from './desk.module';
export { ListNamedHolds, type NamedHold, type NamedHoldFilter, namedHoldsSchema } from './list-named-holds';
export { ListSuspects, type SuspectMonth, suspectPageSchema } from './list-suspects';
export { type Found, foundSchema, LookUp } from './look-up';
export { curveRequestSchema, type LoadCurve, loadCurveSchema, ShowLoadCurve } from './show-load-curve';
export { type MeterCurve, meterCurveSchema, ShowMeterCurve } from './show-meter-curve';
export { type CompanyMonth, type MonthEnd, monthEndSchema, ShowMonthEnd } from './show-month-end';
