import { setTimeout as sleep } from 'node:timers/promises';
import { type DynamicModule, type LoggerService, Module, type NestApplicationOptions } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { TerminusModule } from '@nestjs/terminus';
import type { Logger } from 'pino';
import { messageOf, VERSION } from '#basics';
import { ElnotaModule, type OpenOptions, openStore } from '#elnota';
import { Cursors, type Store, StoreUnavailable } from '#event-store';
import { GapsModule } from '#gaps';
import { InvoicingModule, SettlementGuard } from '#invoicing';
import { Broker, confirmationModule, RestoreGuard } from '#messaging';
import { MeteringModule } from '#metering';
import { NoticesModule } from '#notices';
import { SERVER_OPTIONS } from './api/server-options';
import { LOGGER, SETTINGS } from './context';
import { backOffMs, Jobs } from './jobs';
import { Metrics } from './metrics';
import { OperationsController } from './operations.controller';
import { startRoles } from './roles';
import type { Settings } from './settings';

/** With the back-off, about a minute. A store that is away for longer at the start is more likely misnamed. */
const MAX_OPEN_ATTEMPTS = 14;

@Module({})
class ServiceModule {}

export interface Service {
  readonly url: string;
  /** Lets the work at hand finish, leaves the consumer group and closes the store. */
  stop(): Promise<void>;
}

async function openPatiently(address: OpenOptions, log: Logger): Promise<Store> {
  for (let attempts = 1; ; attempts++) {
    try {
      return await openStore(address);
    } catch (error) {
      if (!(error instanceof StoreUnavailable) || attempts === MAX_OPEN_ATTEMPTS) throw error;
      log.error({ job: 'store' }, error.message);
      await sleep(backOffMs(attempts));
    }
  }
}

function nestLogger(log: Logger): LoggerService {
  return {
    log: (message) => log.debug(messageOf(message)),
    warn: (message) => log.warn(messageOf(message)),
    error: (message) => log.error(messageOf(message)),
  };
}

export async function startService(address: OpenOptions, settings: Settings, log: Logger): Promise<Service> {
  const store = await openPatiently(address, log);
  const broker = settings.kafka && new Broker(settings.kafka);
  const [jobs, metrics, cursors] = [new Jobs(log), new Metrics(), new Cursors(store)];
  const guard = new RestoreGuard(store, broker, jobs.signal);
  const Api = settings.roles.includes('api') ? (await import('./api/api.module.js')).ApiModule : undefined;
  const api = Api ? [Api.register({ ...settings, clock: store.clock, log }), confirmationModule(broker)] : [];
  const root: DynamicModule = {
    module: ServiceModule,
    global: true,
    imports: [
      ElnotaModule.on(store, [GapsModule, MeteringModule, NoticesModule, InvoicingModule]),
      TerminusModule.forRoot({ logger: false }),
      ...api,
    ],
    controllers: [OperationsController],
    providers: [
      { provide: Jobs, useValue: jobs },
      { provide: Metrics, useValue: metrics },
      { provide: SettlementGuard, useValue: guard },
      { provide: SETTINGS, useValue: settings },
      { provide: LOGGER, useValue: log },
    ],
    exports: [SettlementGuard, SETTINGS, LOGGER],
  };

  let app: NestFastifyApplication | undefined;
  const stop = async (): Promise<void> => {
    await Promise.all([jobs.stop(), app?.close().then(() => store.readModels.stop())]);
    await broker?.close();
    await store.close();
  };
  try {
    const options: Pick<NestApplicationOptions, 'logger' | 'abortOnError'> = {
      logger: nestLogger(log),
      abortOnError: false,
    };
    app = await NestFactory.create<NestFastifyApplication>(root, new FastifyAdapter(SERVER_OPTIONS), options);
    await Api?.setup(app);
    jobs.expect('store');
    await app.listen(settings.port, settings.host);
    const [commands, queries] = [app.get(CommandBus), app.get(QueryBus)];
    startRoles({ store, commands, queries, settings, cursors, jobs, metrics, log }, broker, guard);
    const url = await app.getUrl();
    log.info({ url, roles: settings.roles, version: VERSION }, 'listening');
    return { url, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
