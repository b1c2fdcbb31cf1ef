/** This folder is all that knows kafkajs, so that another client can take its place. */
import { Kafka, type LogEntry, logLevel, type SASLOptions } from 'kafkajs';
import RequestQueue from 'kafkajs/src/network/requestQueue';
import type { KafkaSettings } from '../settings';
import { registerCodecs } from './codecs';

// With nothing waiting, kafkajs 2.2.4 sets a timer with a negative delay, again and again: every idle connection wakes
// the process a thousand times a second, and Node 22 warns of it.
const { scheduleCheckPendingRequests } = RequestQueue.prototype;
RequestQueue.prototype.scheduleCheckPendingRequests = function (this: RequestQueue) {
  if (this.pending.length > 0) scheduleCheckPendingRequests.call(this);
};

/** `overhear` is told the client's errors, some of which it reports in no other way. */
export function kafkaClient(settings: KafkaSettings, overhear: (line: LogEntry['log']) => void): Kafka {
  registerCodecs();
  return new Kafka({
    clientId: 'elnota',
    brokers: settings.brokers,
    ssl: settings.tls,
    sasl: settings.sasl as SASLOptions | undefined,
    connectionTimeout: 10_000,
    // Few, so that a failure reaches readiness at once. Callers try again for as long as it takes.
    retry: { retries: 2, initialRetryTime: 200 },
    logLevel: logLevel.ERROR,
    logCreator: () => (entry) => overhear(entry.log),
  });
}
