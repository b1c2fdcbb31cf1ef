export * from './projections';
export * from './rules';
export { DeskModule } from './desk.module';
export { ListNamedHolds, type NamedHold, namedHoldsSchema } from './list-named-holds';
export { curveRequestSchema, type LoadCurve, loadCurveSchema, ShowLoadCurve } from './show-load-curve';
export { type CompanyMonth, type MonthEnd, monthEndSchema, ShowMonthEnd } from './show-month-end';
