import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Caller } from '#basics';
import { Store } from '#event-store';

export interface Rebuilt {
  /** How many this process projected. Another that uses the store meanwhile shares the work. */
  readonly events: number;
}

/** Drops every read model and builds it again. If it is cut off, the next command goes on from where it was. */
export class Rebuild extends Command<Rebuilt> {
  constructor(readonly caller: Caller) {
    super();
  }
}

@CommandHandler(Rebuild)
export class RebuildHandler implements ICommandHandler<Rebuild> {
  constructor(private readonly store: Store) {}

  async execute({ caller }: Rebuild): Promise<Rebuilt> {
    await this.store.readModels.reset();
    return { events: await this.store.readModels.catchUp(caller.progress) };
  }
}
