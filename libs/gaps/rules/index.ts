export { estimate } from './estimate';
export { endOf, type Interval } from './intervals';
