import { Controller, Get, Header, HttpStatus, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Jobs } from './jobs';
import { Metrics } from './metrics';

/** For probes and scrapers. Every instance has these, whatever its roles, and they need no token. */
@Controller()
export class OperationsController {
  constructor(
    private readonly jobs: Jobs,
    private readonly metrics: Metrics,
  ) {}

  /** Asks nothing of the store or Kafka, since a restart of Elnota would mend neither. */
  @Get('health/live')
  live(): { status: string } {
    return { status: 'live' };
  }

  @Get('health/ready')
  ready(@Res({ passthrough: true }) reply: FastifyReply): { status: string; problems: Record<string, string> } {
    const { problems } = this.jobs;
    const isReady = Object.keys(problems).length === 0;
    reply.status(isReady ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE);
    return { status: isReady ? 'ready' : 'not ready', problems };
  }

  @Get('metrics')
  @Header('content-type', 'text/plain; version=0.0.4; charset=utf-8')
  scrape(): Promise<string> {
    return this.metrics.registry.metrics();
  }
}
