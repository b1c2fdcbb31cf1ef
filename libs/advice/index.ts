export * from './rules';
export { AdviceModule } from './advice.module';
export { type Advice, Advise, type AdviseRequest, adviseSchema } from './advise';
export { AssessImpact, type Hit, type Impact } from './assess-impact';
export { type CompareRequest, compareSchema, CompareTariffs, type Comparison } from './compare-tariffs';
export { type Forecast, type ForecastRequest, ForecastYearEnd } from './forecast-year-end';
export type { About } from './subject';
