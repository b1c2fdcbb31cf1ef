import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';

/** A scrape must answer even when the store or Kafka does not. */
const MEASURE_TIMEOUT_MS = 3000;

@Injectable()
export class Metrics {
  readonly registry = new Registry();
  readonly ingested = this.counter('ingested_records', 'Records of readings that this instance has stored');
  readonly rejected = this.counter('rejected_records', 'Records that this instance has sent to the rejected topic');
  readonly issued = this.counter('issued_documents', "Documents issued by this instance's schedule");
  readonly published = this.counter(
    'published_records',
    'Documents, notices and days of values that this instance has sent',
  );

  constructor() {
    collectDefaultMetrics({ register: this.registry });
  }

  /** Adds a gauge that is measured at each scrape. It is NaN if that fails. */
  gauge(name: string, help: string, measure: () => Promise<number>): void {
    const gauge: Gauge = new Gauge({
      name: `elnota_${name}`,
      help,
      registers: [this.registry],
      async collect() {
        gauge.set(await Promise.race([measure().catch(() => NaN), sleep(MEASURE_TIMEOUT_MS, NaN, { ref: false })]));
      },
    });
  }

  /** Adds the keys of `/health/ready`, so that an alert can say what is wrong. */
  problems(keys: () => readonly string[]): void {
    const gauge: Gauge = new Gauge({
      name: 'elnota_problem',
      help: 'Is 1 for each problem that keeps this instance from being ready',
      labelNames: ['key'],
      registers: [this.registry],
      collect() {
        gauge.reset();
        for (const key of keys()) gauge.set({ key }, 1);
      },
    });
  }

  private counter(name: string, help: string): Counter {
    return new Counter({ name: `elnota_${name}_total`, help, registers: [this.registry] });
  }
}
