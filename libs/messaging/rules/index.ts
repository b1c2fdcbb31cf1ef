export type { PartitionRange } from './offsets';
export { TOPIC_NAMES, type TopicName } from './topics';
