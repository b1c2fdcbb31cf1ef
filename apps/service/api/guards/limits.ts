/** Limits on each client's requests to this instance: per minute, and at once. */
import { finished } from 'node:stream';
import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import { ThrottlerGuard, type ThrottlerLimitDetail, type ThrottlerModuleOptions } from '@nestjs/throttler';
import type { FastifyReply } from 'fastify';
import { finalize, type Observable } from 'rxjs';
import { grouped } from '#basics';
import { MINUTE_MS } from '#calendar';
import { HttpProblem } from '../problems';
import type { ApiOptions } from '../server-options';
import { type ApiRequest, identityOf } from './authenticator';

/** This is well above a browser's six connections, and bounds the memory and files that one client's uploads take. */
export const MAX_AT_ONCE = 32;

export function tooMany(limit: string, seconds: number): HttpProblem {
  return new HttpProblem('too-many-requests', `the limit is ${limit}`, { 'retry-after': String(seconds) });
}

function add(counts: Map<string, number>, client: string, step: number): number {
  const count = (counts.get(client) ?? 0) + step;
  counts.set(client, count);
  return count;
}

/** One count covers all routes, and starts anew with each minute of the clock, which the default storage cannot do. */
export function rateLimit({ requestsPerMinute, clock }: Readonly<ApiOptions>): ThrottlerModuleOptions {
  const counts = new Map<string, number>();
  let countedMinute = 0;
  return {
    throttlers: [{ ttl: MINUTE_MS, limit: requestsPerMinute }],
    setHeaders: false,
    generateKey: (_, client) => client,
    storage: {
      increment(client, ttlMs, limit) {
        const nowMs = clock();
        const minute = Math.floor(nowMs / ttlMs);
        if (minute !== countedMinute) counts.clear();
        countedMinute = minute;
        const [totalHits, timeToExpire] = [add(counts, client, 1), Math.ceil((ttlMs - (nowMs % ttlMs)) / 1000)];
        return Promise.resolve({ totalHits, timeToExpire, isBlocked: totalHits > limit, timeToBlockExpire: 0 });
      },
    },
  };
}

@Injectable()
export class RateGuard extends ThrottlerGuard {
  protected override getTracker({ identity, ip }: ApiRequest): Promise<string> {
    return Promise.resolve(identity ? `token ${identity.name}` : `address ${ip}`);
  }

  protected override throwThrottlingException(_: unknown, { limit, timeToExpire }: ThrottlerLimitDetail): never {
    throw tooMany(`${grouped(limit)} requests a minute`, timeToExpire);
  }
}

@Injectable()
export class AtOnceInterceptor implements NestInterceptor {
  private readonly running = new Map<string, number>();

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const { name } = identityOf(context);
    if ((this.running.get(name) ?? 0) >= MAX_AT_ONCE) throw tooMany(`${MAX_AT_ONCE} requests at once`, 1);
    add(this.running, name, 1);
    // A run goes on after its client has left, and a download after its handler has returned, so both must end.
    const { raw } = context.switchToHttp().getResponse<FastifyReply>();
    return next.handle().pipe(finalize(() => finished(raw, () => add(this.running, name, -1))));
  }
}
