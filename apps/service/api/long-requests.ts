/** Routes whose work or answer may be long. The answer is sent a piece at a time, and the work can be started as a job. */
import {
  applyDecorators,
  type CallHandler,
  type ExecutionContext,
  HttpStatus,
  Injectable,
  type NestInterceptor,
  type OnModuleDestroy,
  UseInterceptors,
} from '@nestjs/common';
import { ApiAcceptedResponse, ApiHeader } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { lastValueFrom, map, type Observable, of } from 'rxjs';
import { longJson, messageOf, type Progress } from '#basics';
import { type Job, Jobs, jobSchema, type Outcome } from '#jobs';
import { Download, DownloadInterceptor } from './download';
import { type ApiRequest, identityOf } from './guards/authenticator';
import { tooMany } from './guards/limits';
import { jsonSchemaOf } from './json-schema';
import { instanceOf, problemFor } from './problems';
import { ApiOptions } from './server-options';

export const JSON_TYPE = 'application/json; charset=utf-8';

/** The most jobs that one instance runs at a time. */
const MAX_JOBS = 8;

@Injectable()
class LongJsonInterceptor implements NestInterceptor<object, Download> {
  intercept(_: ExecutionContext, next: CallHandler<object>): Observable<Download> {
    return next.handle().pipe(map((answer) => new Download(JSON_TYPE, undefined, longJson(answer))));
  }
}

/** For a JSON answer whose lists may be of any length. Lists that are worked out as they are read stop when the client leaves. */
export function LongAnswer(): MethodDecorator {
  return UseInterceptors(DownloadInterceptor, LongJsonInterceptor);
}

/** The jobs that this instance runs. */
@Injectable()
export class RunningJobs implements OnModuleDestroy {
  private readonly running = new Set<Promise<unknown>>();
  private readonly stopping = new AbortController();

  constructor(
    private readonly jobs: Jobs,
    private readonly options: ApiOptions,
  ) {}

  async start(request: ApiRequest, owner: string, answer: () => Promise<Download>): Promise<Job> {
    if (this.running.size >= MAX_JOBS) throw tooMany(`${MAX_JOBS} jobs at once`, 10);
    const logFault = (error: unknown): void =>
      this.options.log.error({ instance: instanceOf(request) }, (error as Error).stack ?? messageOf(error));
    const work = async (progress: Progress): Promise<Outcome | undefined> => {
      request.progress = (...report) => {
        this.stopping.signal.throwIfAborted();
        progress(...report);
      };
      try {
        return { status: HttpStatus.OK, text: (await answer()).getStream().setEncoding('utf8') };
      } catch (error) {
        if (this.stopping.signal.aborted) return undefined;
        const { problem } = problemFor(error as Error, request);
        if (problem.status >= 500) logFault(error);
        return { status: problem.status, text: [JSON.stringify(problem)] };
      }
    };
    const started = this.jobs.start(owner, `${request.method} ${request.routeOptions.url ?? ''}`, work);
    const ended: Promise<unknown> = started
      .then((one) => one.ended)
      .catch(logFault)
      .finally(() => this.running.delete(ended));
    this.running.add(ended);
    return (await started).job;
  }

  /** A job ends at its next report of progress. */
  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.running);
  }
}

@Injectable()
class JobInterceptor implements NestInterceptor<Download, unknown> {
  constructor(private readonly jobs: RunningJobs) {}

  async intercept(context: ExecutionContext, next: CallHandler<Download>): Promise<Observable<unknown>> {
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    if (!/\brespond-async\b/i.test(String(reply.request.headers.prefer))) return next.handle();
    const job = await this.jobs.start(reply.request, ownerOf(context), () => lastValueFrom(next.handle()));
    reply
      .status(HttpStatus.ACCEPTED)
      .headers({ location: `/v1/jobs/${job.id}`, 'preference-applied': 'respond-async' });
    return of(job);
  }
}

/** A name can be given again after it was revoked, perhaps to a token that may see less. */
export function ownerOf(context: ExecutionContext): string {
  const { name, role, company } = identityOf(context);
  return JSON.stringify([name, role, company]);
}

/** For work that may outlast a proxy's patience. It must be safe to repeat, and its answer must hold no personal details. */
export function LongRun(): MethodDecorator {
  return applyDecorators(
    UseInterceptors(JobInterceptor, DownloadInterceptor, LongJsonInterceptor),
    ApiHeader({
      name: 'Prefer',
      description: 'With `respond-async`, the work is started as a job.',
      schema: { type: 'string' },
    }),
    ApiAcceptedResponse({ description: 'Started as a job.', schema: jsonSchemaOf(jobSchema) as object }),
  );
}
