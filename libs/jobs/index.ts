export { type Job, JOB_TABLES, Jobs, jobSchema, type Outcome } from './jobs';
