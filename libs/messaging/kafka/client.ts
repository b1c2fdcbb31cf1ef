/** The way to kafkajs. Other files import this one dynamically, so that kafkajs is loaded only when Kafka is used. */
import { Kafka, type LogEntry, logLevel, Partitioners, type Producer, type SASLOptions } from 'kafkajs';
import RequestQueue from 'kafkajs/src/network/requestQueue';
import type { KafkaSettings } from '../settings';
import { registerCodecs } from './unpacking';

export { CompressionTypes, ConfigResourceTypes } from 'kafkajs';
export { fetchTopicId, rawCluster } from './topic-id';
export { FETCH_BYTES } from './unpacking';

registerCodecs();

// With nothing waiting, kafkajs 2.2.4 sets a timer with a negative delay, again and again: every idle connection wakes
// the process a thousand times a second, and Node 22 warns of it.
const { scheduleCheckPendingRequests } = RequestQueue.prototype;
RequestQueue.prototype.scheduleCheckPendingRequests = function (this: RequestQueue) {
  if (this.pending.length > 0) scheduleCheckPendingRequests.call(this);
};

/** `onError` is given the errors that the client logs, some of which it reports in no other way. */
export function kafkaClient(settings: KafkaSettings, onError?: (line: LogEntry['log']) => void): Kafka {
  return new Kafka({
    clientId: 'elnota',
    brokers: settings.brokers,
    ssl: settings.tls,
    sasl: settings.sasl as SASLOptions | undefined,
    connectionTimeout: 10_000,
    // With few retries, a failure shows in readiness at once. Callers try again for as long as it takes.
    retry: { retries: 2, initialRetryTime: 200 },
    logLevel: logLevel.ERROR,
    logCreator: () => (entry) => onError?.(entry.log),
  });
}

export function kafkaProducer(settings: KafkaSettings): Producer {
  return kafkaClient(settings).producer({
    allowAutoTopicCreation: false,
    // This gives a key the same partition as Java's producers do.
    createPartitioner: Partitioners.DefaultPartitioner,
    // kafkajs's own retry skips brokers that have answered, and so drops records whose leader moved to one of them.
    retry: { retries: 0 },
  });
}
