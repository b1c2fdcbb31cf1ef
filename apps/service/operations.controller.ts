import { Controller, Get, Header, HttpStatus, Res } from '@nestjs/common';
import { HealthCheckService, HealthIndicatorService } from '@nestjs/terminus';
import type { FastifyReply } from 'fastify';
import { Metrics } from './metrics';
import { Workers } from './workers';

/** Every instance serves probes and scrapers, whatever its roles, and they need no token. */
@Controller()
export class OperationsController {
  constructor(
    private readonly workers: Workers,
    private readonly metrics: Metrics,
    private readonly health: HealthCheckService,
    private readonly indicators: HealthIndicatorService,
  ) {}

  /** Asks nothing of the store or Kafka, since a restart of Elnota would mend neither. */
  @Get('health/live')
  live(): { status: string } {
    return { status: 'live' };
  }

  /** Clients rely on this body, so it is sent in place of Terminus's own. */
  @Get('health/ready')
  async ready(@Res({ passthrough: true }) reply: FastifyReply): Promise<{ status: string; problems: object }> {
    const { problems } = this.workers;
    try {
      await this.health.check(Object.keys(problems).map((name) => () => this.indicators.check(name).down()));
      return { status: 'ready', problems };
    } catch {
      reply.status(HttpStatus.SERVICE_UNAVAILABLE);
      return { status: 'not ready', problems };
    }
  }

  @Get('metrics')
  @Header('content-type', 'text/plain; version=0.0.4; charset=utf-8')
  scrape(): Promise<string> {
    return this.metrics.registry.metrics();
  }
}
