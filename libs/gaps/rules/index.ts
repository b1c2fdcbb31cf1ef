export { anomaliesIn, type PointHistory, silenceOf } from './anomalies';
export { estimate } from './estimate';
export { endOf, type Interval } from './intervals';
export { runsIn, Timeline } from './timeline';
