import { Readable } from 'node:stream';
import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  StreamableFile,
} from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { type Observable, tap } from 'rxjs';
import { MINUTE_MS } from '#calendar';
import { instanceOf } from './problems';
import { ApiOptions } from './server-options';

/** A client that has stopped reading a download would otherwise keep it under way for ever. */
const MAX_STALL_MS = 10 * MINUTE_MS;

/** An answer that is sent as it is made. With a `name`, it is a file. `lacks` names details that the file should have had, and goes in a header. */
export class Download extends StreamableFile {
  constructor(
    type: string,
    name: string | undefined,
    content: Buffer | Iterable<string> | AsyncIterable<string | Buffer>,
    readonly lacks: readonly string[] = [],
  ) {
    const disposition = name && `attachment; filename="${name.replace(/[^\w.-]/g, '_')}"`;
    const length = Buffer.isBuffer(content) ? content.length : undefined;
    super(Readable.from(content, { objectMode: false }), { type, disposition, length });
  }
}

@Injectable()
export class DownloadInterceptor implements NestInterceptor<Download> {
  constructor(private readonly options: ApiOptions) {}

  intercept(context: ExecutionContext, next: CallHandler<Download>): Observable<Download> {
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const prepare = (download: Download): void => {
      const lacks = download.lacks.join('; ').replace(/[^ -~]|%/gu, encodeURIComponent);
      if (lacks) reply.header('elnota-lacks', lacks);
      if (download.options.length === undefined) reply.raw.setTimeout(MAX_STALL_MS);
      // A failure before the first byte becomes a problem. A later one can only cut the connection.
      download.getStream().on('error', ({ stack, code }: NodeJS.ErrnoException) => {
        if (reply.raw.headersSent && code !== 'ERR_STREAM_PREMATURE_CLOSE')
          this.options.log.error({ instance: instanceOf(reply.request) }, stack);
      });
    };
    return next.handle().pipe(tap(prepare));
  }
}
