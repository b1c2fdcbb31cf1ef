export * from './rules';
export { AdviceModule } from './advice.module';
export { type Advice, adviceSchema, Advise, type AdviseRequest, adviseSchema } from './advise';
export { AssessImpact, type AffectedCustomer, type Impact, impactSchema } from './assess-impact';
export {
  type CompareRequest,
  compareSchema,
  CompareTariffs,
  type Comparison,
  comparisonSchema,
} from './compare-tariffs';
export { type ForecastRequest, ForecastYearEnd } from './forecast-year-end';
export type { About } from './subject';
