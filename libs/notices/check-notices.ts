import { Command, CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Caller } from '#basics';
import { Store } from '#event-store';
import { calendarFindings } from './calendar-findings';
import { meterFindings } from './meter-findings';
import { RaiseNotices } from './raise-notices';
import { tariffFindings } from './tariff-findings';

/** The checks can be run separately, because they differ in cost and in how soon they are wanted. */
const CHECKS = { tariffs: tariffFindings, meters: meterFindings, calendar: calendarFindings };
export type Check = keyof typeof CHECKS;
export const ALL_CHECKS = Object.keys(CHECKS) as Check[];

/** Raises the notices that are due, and says how many. Any number of processes may do so at once. */
export class CheckNotices extends Command<number> {
  constructor(
    readonly checks: readonly Check[],
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(CheckNotices)
export class CheckNoticesHandler implements ICommandHandler<CheckNotices> {
  constructor(
    private readonly store: Store,
    private readonly commands: CommandBus,
  ) {}

  async execute({ checks, caller }: CheckNotices): Promise<number> {
    let count = 0;
    for (const check of checks) {
      for await (const findings of CHECKS[check](this.store, caller.progress)) {
        count += await this.commands.execute(new RaiseNotices(findings, caller));
      }
    }
    return count;
  }
}
