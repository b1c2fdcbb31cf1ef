import { Injectable } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { messageOf } from '#basics';
import { monthAt } from '#calendar';
import { Store } from '#event-store';
import { RaiseNotices } from '#notices';
import { Broker } from './kafka/broker';
import { judgeSettings } from './rules/topic-settings';
import type { TopicName } from './rules/topics';
import { Supervisor } from './supervisor';

/** Compares the topics' settings with what Elnota needs. Each warning is logged once. */
@Injectable()
export class TopicCheck {
  private readonly warned = new Set<string>();

  constructor(
    private readonly store: Store,
    private readonly commands: CommandBus,
    private readonly broker: Broker,
    private readonly supervisor: Supervisor,
  ) {}

  /** Throws if any of these topics is known to lose records. A notice keeps that on record after it is mended. */
  async expectSound(...topics: TopicName[]): Promise<void> {
    const faults: string[] = [];
    for (const topic of topics) {
      const name = this.broker.nameOf(topic);
      // This is asked first, so that a broker that is down is not taken for one that refuses to show its settings.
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
    if (faults.length === 0) return;
    const period = monthAt(this.store.clock());
    const findings = faults.map((text) => ({ kind: 'topic-compacted', period, subject: text, text }));
    await this.commands.execute(new RaiseNotices(findings, this.supervisor.caller('topics')));
    throw new Error(faults.join('; '));
  }

  private warn(warning: string): void {
    if (!this.warned.has(warning)) this.supervisor.log.warn({ job: 'topics' }, warning);
    this.warned.add(warning);
  }
}
