export { type Elnota, ElnotaModule, type OpenOptions, openStore, startElnota } from './elnota';
export { PROJECTIONS } from './projections';
