export { type Elnota, ElnotaModule, type Modules, type OpenOptions, openStore, startElnota } from './elnota';
export { PROJECTIONS } from './projections';
