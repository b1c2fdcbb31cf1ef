import 'reflect-metadata';
import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandBus, CqrsModule, QueryBus } from '@nestjs/cqrs';
import type { Clock } from '#calendar/clock';
import { connect, type StoreAddress } from '#event-store/connect';
import { Store } from '#event-store/store';
import { PROJECTIONS } from './projections';

/** Gives the store and the buses to the libraries' modules. A way in names only the modules that it uses. */
@Module({})
export class ElnotaModule {
  static on(store: Store, modules: readonly Type[]): DynamicModule {
    return {
      module: ElnotaModule,
      global: true,
      imports: [CqrsModule.forRoot(), ...modules],
      providers: [{ provide: Store, useValue: store }],
      exports: [Store],
    };
  }
}

export interface OpenOptions extends StoreAddress {
  readonly clock: Clock;
}

export async function openStore(options: OpenOptions): Promise<Store> {
  const { log, db } = await connect(options);
  return new Store(log, db, options.clock, PROJECTIONS);
}

export interface Elnota {
  readonly store: Store;
  readonly commands: CommandBus;
  readonly queries: QueryBus;
  /** Closes the store too. */
  close(): Promise<void>;
}

export async function startElnota(store: Store, modules: readonly Type[]): Promise<Elnota> {
  const app = await NestFactory.createApplicationContext(ElnotaModule.on(store, modules), {
    logger: false,
    abortOnError: false,
  });
  return {
    store,
    commands: app.get(CommandBus),
    queries: app.get(QueryBus),
    async close() {
      await app.close();
      await store.close();
    },
  };
}
