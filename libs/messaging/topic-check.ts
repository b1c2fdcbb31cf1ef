import type { Logger } from 'pino';
import { messageOf } from '#basics';
import type { Broker } from './kafka/broker';
import { judgeSettings } from './rules/topic-settings';
import type { TopicName } from './rules/topics';

/** Holds the topics' settings against what Elnota needs. Each warning is logged once. */
export class TopicCheck {
  private readonly warned = new Set<string>();

  constructor(
    private readonly broker: Broker,
    private readonly log: Logger,
  ) {}

  /** Throws if any of these topics is known to lose records. */
  async expectSound(...topics: TopicName[]): Promise<void> {
    const faults: string[] = [];
    for (const topic of topics) {
      const name = this.broker.nameOf(topic);
      // Asked first, so that a broker that is down is not taken for one that keeps its settings to itself.
      if ((await this.broker.idOf(topic)) === undefined) {
        this.warn('the broker gives its topics no ids, so a topic that is deleted and made again may go unnoticed');
      }
      const settings = await this.broker.settingsOf(topic).catch((error: unknown) => {
        this.warn(`cannot read the settings of ${name}, so see to it that it is not compacted (${messageOf(error)})`);
        return {};
      });
      const { fault, warnings } = judgeSettings(topic, name, settings);
      for (const warning of warnings) this.warn(warning);
      if (fault) faults.push(fault);
    }
    if (faults.length > 0) throw new Error(faults.join('; '));
  }

  private warn(warning: string): void {
    if (!this.warned.has(warning)) this.log.warn({ job: 'topics' }, warning);
    this.warned.add(warning);
  }
}
