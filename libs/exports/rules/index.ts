export { lacksOf } from './documents/lacks';
export { bytesOf, type ExportedFile } from './file';
export { amountOf, type LineSum, type Report, reportSchema, type SideSums } from './report/report';
