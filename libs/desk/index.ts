export * from './rules';
export { DeskModule } from './desk.module';
export { ListNamedHolds, type NamedHold } from './list-named-holds';
export { curveSchema, type LoadCurve, ShowLoadCurve } from './show-load-curve';
export { type CompanyMonth, type MonthEnd, ShowMonthEnd } from './show-month-end';
export { talliesProjection } from './tallies.projection';
