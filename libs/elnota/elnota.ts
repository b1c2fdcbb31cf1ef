import 'reflect-metadata';
import { availableParallelism } from 'node:os';
import { type DynamicModule, Module, type NestApplicationOptions, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandBus, CqrsModule, QueryBus } from '@nestjs/cqrs';
import { ACCESS_TABLES } from '#access';
import type { Clock } from '#calendar';
import {
  connect,
  expectWholeLog,
  headOf,
  LOG_IMPORT_TABLES,
  Store,
  type StoreAddress,
  type Tables,
} from '#event-store';
import { PRICES_STREAM, seedPrices } from '#tariffs';
import { PROJECTIONS } from './projections';
import { ProjectorThread } from './projector-thread';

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
  /** Leaves a new store without the shipped prices: for one that a log is imported into, or that is only checked. */
  readonly bare?: boolean;
}

const TABLES: Tables = {
  readModels: PROJECTIONS.flatMap(({ tables }) => tables),
  others: [...ACCESS_TABLES, ...LOG_IMPORT_TABLES],
};

export async function openStore(options: OpenOptions): Promise<Store> {
  const projector = availableParallelism() > 1 ? new ProjectorThread(options) : undefined;
  const store = new Store(await connect(options, TABLES), options.clock, PROJECTIONS, projector);
  const { log, db } = store;
  try {
    if (options.bare) return store;
    await expectWholeLog(db);
    if ((await headOf(log, PRICES_STREAM)).revision < 0) {
      await seedPrices(store);
    }
    return store;
  } catch (error) {
    await store.close();
    throw error;
  }
}

export interface Elnota {
  readonly store: Store;
  readonly commands: CommandBus;
  readonly queries: QueryBus;
  /** Closes the store too. */
  close(): Promise<void>;
}

export async function startElnota(store: Store, modules: readonly Type[]): Promise<Elnota> {
  const options: Pick<NestApplicationOptions, 'logger' | 'abortOnError'> = { logger: false, abortOnError: false };
  const app = await NestFactory.createApplicationContext(ElnotaModule.on(store, modules), options);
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
