export { YEAR } from './story';
