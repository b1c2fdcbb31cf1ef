import { type DynamicModule, type LoggerService, Module, type NestApplicationOptions } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { TerminusModule } from '@nestjs/terminus';
import { backOff } from 'exponential-backoff';
import type { Logger } from 'pino';
import { messageOf, VERSION } from '#basics';
import { ElnotaModule, type OpenOptions, openStore } from '#elnota';
import { type Store, StoreUnavailable } from '#event-store';
import { lastKnownMs, SettlementGuard } from '#invoicing';
import { MessagingModule, RestoreGuard, Supervisor } from '#messaging';
import { SERVER_OPTIONS } from './api/server-options';
import { LOGGER, SETTINGS } from './context';
import { Metrics } from './metrics';
import { OperationsController } from './operations.controller';
import { Roles, RolesModule } from './roles';
import type { Settings } from './settings';
import { Workers } from './workers';

/** These attempts take about a minute. A store that is away for longer at the start is more likely misnamed. */
const OPEN_RETRIES = { numOfAttempts: 11, startingDelay: 400, maxDelay: 10_000 };

@Module({})
class ServiceModule {
  static on(store: Store, settings: Settings, log: Logger, api?: DynamicModule): DynamicModule {
    const guard = { provide: SettlementGuard, useExisting: RestoreGuard };
    return {
      module: ServiceModule,
      global: true,
      imports: [
        ElnotaModule.on(store, [MessagingModule.on(settings.kafka), RolesModule.on(settings)], guard),
        TerminusModule.forRoot({ logger: false }),
        ...(api ? [api] : []),
      ],
      controllers: [OperationsController],
      providers: [
        Workers,
        Metrics,
        { provide: Supervisor, useExisting: Workers },
        { provide: SETTINGS, useValue: settings },
        { provide: LOGGER, useValue: log },
      ],
      exports: [Workers, Metrics, Supervisor, SETTINGS, LOGGER],
    };
  }
}

export interface Service {
  readonly url: string;
  /** Lets the work at hand finish, leaves the consumer group and closes the store. */
  stop(): Promise<void>;
}

function openWithRetries(address: OpenOptions, log: Logger): Promise<Store> {
  const retry = (error: unknown): boolean => {
    if (error instanceof StoreUnavailable) log.error({ job: 'store' }, error.message);
    return error instanceof StoreUnavailable;
  };
  return backOff(() => openStore(address), { ...OPEN_RETRIES, retry });
}

function nestLogger(log: Logger): LoggerService {
  return {
    log: (message) => log.debug(messageOf(message)),
    warn: (message) => log.warn(messageOf(message)),
    error: (message) => log.error(messageOf(message)),
  };
}

export async function startService(address: OpenOptions, settings: Settings, log: Logger): Promise<Service> {
  const store = await openWithRetries(address, log);
  let app: NestFastifyApplication | undefined;
  const stop = async (): Promise<void> => {
    await app?.close();
    await store.close();
  };
  try {
    await lastKnownMs(store);
    const Api = settings.roles.includes('api') ? (await import('./api/api.module.js')).ApiModule : undefined;
    const root = ServiceModule.on(store, settings, log, Api?.register({ ...settings, clock: store.clock, log }));
    const options: Pick<NestApplicationOptions, 'logger' | 'abortOnError'> = {
      logger: nestLogger(log),
      abortOnError: false,
    };
    app = await NestFactory.create<NestFastifyApplication>(root, new FastifyAdapter(SERVER_OPTIONS), options);
    await Api?.setup(app);
    await app.listen(settings.port, settings.host);
    // Nest's hooks run before the port is bound, and an instance that cannot listen must not begin to settle.
    app.get(Roles).start();
    const url = await app.getUrl();
    log.info({ url, roles: settings.roles, version: VERSION }, 'listening');
    return { url, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
