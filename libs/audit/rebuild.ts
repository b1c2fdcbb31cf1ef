import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Caller } from '#basics';
import { Store } from '#event-store';

/**
 * Drops every read model and builds it again. If it is interrupted, the next command continues it. `events` counts only
 * those that this process projected, since other processes on the same store share the work.
 */
export class Rebuild extends Command<{ events: number }> {
  constructor(
    readonly caller: Caller,
    /** With `changed`, it builds only what this version has changed, beside what an older one may be serving from. */
    readonly options: { readonly changed?: boolean } = {},
  ) {
    super();
  }
}

@CommandHandler(Rebuild)
export class RebuildHandler implements ICommandHandler<Rebuild> {
  constructor(private readonly store: Store) {}

  async execute({ caller, options }: Rebuild): Promise<{ events: number }> {
    const { readModels } = this.store;
    if (!options.changed) await readModels.reset();
    const events = await readModels.catchUp(caller.progress);
    await readModels.dropOutdated();
    return { events };
  }
}
