import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Caller } from '#basics';
import { Store } from '#event-store';

/**
 * Drops every read model and builds it again. If it is interrupted, the next command continues it. `events` counts only
 * those that this process projected, since other processes on the same store share the work.
 */
export class Rebuild extends Command<{ events: number }> {
  constructor(readonly caller: Caller) {
    super();
  }
}

@CommandHandler(Rebuild)
export class RebuildHandler implements ICommandHandler<Rebuild> {
  constructor(private readonly store: Store) {}

  async execute({ caller }: Rebuild): Promise<{ events: number }> {
    await this.store.readModels.reset();
    return { events: await this.store.readModels.catchUp(caller.progress) };
  }
}
