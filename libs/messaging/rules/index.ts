export type { PartitionRange } from './offsets';
export { type DocumentEvent, documentEvent, type TopicName, TOPICS } from './topics';
