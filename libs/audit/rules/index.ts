export { breaksIn, type Head, isErasure, sinceErasure } from './chain';
export type { EntryKind, Said, TimelineEntry } from './entry';
export type { ExplainedHour, ExplainedLine, Message, Origin } from './explanation';
export { type Finding, findingText } from './finding';
export { History } from './history';
export { powerUnit } from './input-entries';
export { type Seal, Sealer, sealSchema } from './seal';
