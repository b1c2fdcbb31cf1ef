/** A route is stated once. Its checks, its place in the OpenAPI document and its handler all follow from that. */
import type { Command, Query } from '@nestjs/cqrs';
import { z } from 'zod';
import type { TokenRole } from '#access';
import type { Caller } from '#basics';

export const PREFIX = '/v1';

type Method = 'GET' | 'POST' | 'PUT' | 'DELETE';
type UseCase<Result> = Command<Result> | Query<Result>;

export interface Identity {
  readonly name: string;
  readonly role: TokenRole;
  /** No token has been set up, so this is whoever calls from the machine itself. */
  readonly open: boolean;
}

/** What a route has to work with, besides its input. */
export interface Call<Given = unknown> {
  readonly identity: Identity;
  readonly caller: Caller;
  /** The input as it was written, for a use case that reads it with the same schema. It has passed that schema. */
  readonly given: Given;
  /** The body of a route that takes an `upload`. It is refused once it passes the route's limit. */
  readonly body: AsyncIterable<Buffer>;
  readonly idempotencyKey?: string;
  readonly execute: <Result>(useCase: UseCase<Result>) => Promise<Result>;
}

export interface Upload {
  /** The media types that it is known by, each with its schema if it has one. The content decides, not the type. */
  readonly types: Readonly<Record<string, z.ZodType | null>>;
  readonly maxMib: number;
  readonly takesIdempotencyKey?: true;
}

/** An answer that is a file, not JSON. */
export class Download {
  constructor(
    readonly type: string,
    readonly name: string,
    readonly content: string | Buffer | AsyncIterable<string | Buffer>,
    /** Details that the file should have had. They go in a header. */
    readonly lacks: readonly string[] = [],
  ) {}
}

type Answer<Result> = UseCase<Result> | Result | Download;

interface Statement<Shape extends z.ZodRawShape, Result> {
  readonly does: string;
  /** The least that a token needs. With `any`, every token will do. */
  readonly role: TokenRole | 'any';
  /** The command line's word for the same thing. */
  readonly command?: string;
  /** The fields that the path names come from it. The rest are a JSON body, or the query if there can be none. */
  readonly input?: Shape;
  readonly upload?: Upload;
  readonly output?: z.ZodType<Result>;
  /** The media types of the `Download` that it gives. */
  readonly files?: readonly string[];
  /** Gives the answer, or the command or query whose result is the answer. */
  run(
    input: z.output<z.ZodObject<Shape>>,
    call: Call<z.input<z.ZodObject<Shape>>>,
  ): Answer<NoInfer<Result>> | Promise<Answer<NoInfer<Result>>>;
}

export interface Route extends Omit<Statement<z.ZodRawShape, unknown>, 'input'> {
  readonly method: Method;
  readonly path: string;
  readonly input: z.ZodObject;
  readonly inPath: readonly string[];
  readonly restIn: 'query' | 'body';
}

export function route<Shape extends z.ZodRawShape, Result = unknown>(
  line: `${Method} /${string}`,
  statement: Statement<Shape, Result>,
): Route {
  const [method, path] = line.split(' ') as [Method, string];
  return {
    ...statement,
    method,
    path,
    input: z.strictObject(statement.input ?? {}),
    inPath: path.match(/(?<=:)\w+/g) ?? [],
    restIn: method === 'GET' || method === 'DELETE' || statement.upload ? 'query' : 'body',
  };
}
