import { type DynamicModule, Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { SwaggerModule } from '@nestjs/swagger';
import { ThrottlerModule } from '@nestjs/throttler';
import { AccessModule } from '#access';
import { AdviceModule } from '#advice';
import { ArchiveModule } from '#archive';
import { ContractsModule } from '#contracts';
import { DeskModule } from '#desk';
import { ExportsModule } from '#exports';
import { FormatsModule } from '#formats';
import { GapsModule } from '#gaps';
import { InvoicingModule } from '#invoicing';
import { Jobs } from '#jobs';
import { MasterDataModule } from '#master-data';
import { MeteringModule } from '#metering';
import { NoticesModule } from '#notices';
import { RatingModule } from '#rating';
import { EltariffModule, TariffsModule } from '#tariffs';
import * as controllers from './controllers';
import { Authenticator } from './guards/authenticator';
import { RateGuard, rateLimit } from './guards/limits';
import { RunningJobs } from './long-requests';
import { openApiDocument } from './openapi';
import { ProblemFilter } from './problem.filter';
import { OPENAPI_PATH, requestHook } from './request-hook';
import { ApiOptions } from './server-options';

@Module({
  imports: [
    AccessModule,
    AdviceModule,
    ArchiveModule,
    RatingModule,
    ContractsModule,
    DeskModule,
    EltariffModule,
    ExportsModule,
    GapsModule,
    MasterDataModule,
    MeteringModule,
    NoticesModule,
    FormatsModule,
    InvoicingModule,
    TariffsModule,
  ],
  controllers: Object.values(controllers),
  providers: [Authenticator, Jobs, RateGuard, RunningJobs, { provide: APP_FILTER, useClass: ProblemFilter }],
})
export class ApiModule {
  static register(options: Readonly<ApiOptions>): DynamicModule {
    const providers = [{ provide: ApiOptions, useValue: options }];
    return { module: ApiModule, imports: [ThrottlerModule.forRoot(rateLimit(options))], providers };
  }

  /** Does what needs the application itself. Call it before the application listens. */
  static async setup(app: NestFastifyApplication): Promise<void> {
    const server = app.getHttpAdapter().getInstance();
    server.addHook('onRequest', requestHook(app.get(Authenticator), app.get(ApiOptions).log));
    const onlyJson = { ui: false, raw: ['json' as const], jsonDocumentUrl: OPENAPI_PATH };
    SwaggerModule.setup('v1', app, () => openApiDocument(app, ApiModule), onlyJson);
    await app.init();
    // Nest has now added its body parsers, which would read a body before the guards have let it in.
    server.removeAllContentTypeParsers();
    server.addContentTypeParser('*', (_request, _body, done) => done(null));
  }
}
