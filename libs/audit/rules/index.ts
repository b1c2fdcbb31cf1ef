export type { ExplainedLine } from './explain/explanation';
export type { ExplainedHour, Message, Origin } from './explain/hours';
export { type EntryKind, type TimelineEntry, timelineEntrySchema } from './replay/entry';
export { History } from './replay/history';
export { powerUnit } from './replay/input-entries';
export { breaksIn, type Head, isErasure, sinceErasure } from './verify/chain';
export { type Finding, findingText } from './verify/finding';
export { type Seal, Sealer, sealSchema } from './verify/seal';
