import './heap';
import 'reflect-metadata';
import { availableParallelism } from 'node:os';
import { type DynamicModule, Module, type NestApplicationOptions, type Provider, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandBus, CqrsModule, QueryBus } from '@nestjs/cqrs';
import { ACCESS_TABLES } from '#access';
import type { Clock } from '#calendar';
import {
  connect,
  type ConnectOptions,
  Cursors,
  expectWholeLog,
  headOf,
  LOG_IMPORT_TABLES,
  Store,
  type Tables,
} from '#event-store';
import { SettlementGuard } from '#invoicing';
import { JOB_TABLES } from '#jobs';
import { PRICES_STREAM, seedPrices } from '#tariffs';
import { PROJECTIONS } from './projections';
import { ProjectorThread } from './projector-thread';

export type Modules = readonly (Type | DynamicModule)[];

/** Provides what the libraries' modules inject. A command or a service names only the modules that it uses. */
@Module({})
export class ElnotaModule {
  /** `guard` provides the `SettlementGuard`. */
  static on(store: Store, modules: Modules, guard: Provider): DynamicModule {
    return {
      module: ElnotaModule,
      global: true,
      imports: [CqrsModule.forRoot(), ...modules],
      providers: [{ provide: Store, useValue: store }, { provide: Cursors, useValue: new Cursors(store) }, guard],
      exports: [Store, Cursors, SettlementGuard],
    };
  }
}

export interface OpenOptions extends ConnectOptions {
  readonly clock: Clock;
  /** Leaves a new store without the shipped prices: for one that a log is imported into, or that is only checked. */
  readonly bare?: boolean;
  /** The variables that may name the store's Kafka, for `startElnota`. A store such as the demo's has none. */
  readonly env?: NodeJS.ProcessEnv;
}

const TABLES: Tables = {
  projections: PROJECTIONS,
  others: [...ACCESS_TABLES, ...JOB_TABLES, ...LOG_IMPORT_TABLES],
};

export async function openStore(options: OpenOptions): Promise<Store> {
  const projector = availableParallelism() > 1 ? new ProjectorThread(options) : undefined;
  const store = new Store(await connect(options, TABLES), options.clock, PROJECTIONS, projector);
  const { log, db } = store;
  try {
    if (options.bare) return store;
    await expectWholeLog(db);
    if ((await headOf(log, PRICES_STREAM)).revision < 0) await seedPrices(store);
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

/** Starts the modules without a server. If `env` names Kafka brokers, a run is checked against the invoice topic. */
export async function startElnota(store: Store, modules: Modules, env: NodeJS.ProcessEnv = {}): Promise<Elnota> {
  // Most commands never settle, so they neither load the messaging library nor read its settings.
  const check = async (): Promise<void> => (await import('#messaging')).guardSettlement(store, env);
  const root = ElnotaModule.on(store, modules, { provide: SettlementGuard, useValue: { check } });
  const options: Pick<NestApplicationOptions, 'logger' | 'abortOnError'> = { logger: false, abortOnError: false };
  const app = await NestFactory.createApplicationContext(root, options);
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
