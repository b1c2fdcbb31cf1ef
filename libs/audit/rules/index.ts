export { breaksIn, type Head, isErasure, sinceErasure } from './verify/chain';
export type { EntryKind, Said, TimelineEntry } from './replay/entry';
export type { ExplainedHour, ExplainedLine, Message, Origin } from './explain/explanation';
export { type Finding, findingText } from './verify/finding';
export { History } from './replay/history';
export { powerUnit } from './replay/input-entries';
export { type Seal, Sealer, sealSchema } from './verify/seal';
