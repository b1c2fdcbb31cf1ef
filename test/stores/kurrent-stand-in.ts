import { once } from 'node:events';
import { Metadata, Server, ServerCredentials, status } from '@grpc/grpc-js';
import type { ServerReadableStream, ServerWritableStream, ServiceDefinition, sendUnaryData } from '@grpc/grpc-js';
import { ServerFeaturesService } from '@kurrent/kurrentdb-client/generated/kurrentdb/protocols/v1/serverfeatures_grpc_pb';
import {
  SupportedMethod,
  SupportedMethods,
} from '@kurrent/kurrentdb-client/generated/kurrentdb/protocols/v1/serverfeatures_pb';
import { Empty, StreamIdentifier, UUID } from '@kurrent/kurrentdb-client/generated/kurrentdb/protocols/v1/shared_pb';
import { StreamsService } from '@kurrent/kurrentdb-client/generated/kurrentdb/protocols/v1/streams_grpc_pb';
import {
  type AppendReq,
  AppendResp,
  ReadReq,
  ReadResp,
} from '@kurrent/kurrentdb-client/generated/kurrentdb/protocols/v1/streams_pb';

interface Recorded {
  stream: string;
  revision: number;
  position: number;
  proposed: AppendReq.ProposedMessage;
}

const MAX_APPEND_BYTES = 1 << 20;
/** Positions are places in a file, so they are far apart, and these are past what a JavaScript integer of 32 bits holds. */
const positionAt = (index: number) => 2 ** 33 + 997 * index;

const nameOf = (identifier?: StreamIdentifier) => Buffer.from(identifier!.getStreamName_asU8()).toString();
const identifierOf = (name: string) => new StreamIdentifier().setStreamName(new Uint8Array(Buffer.from(name)));
const idOf = (proposed?: AppendReq.ProposedMessage) => proposed?.getId()?.getString();

/**
 * As much of KurrentDB's gRPC interface as Elnota uses, in memory: append, read of a stream and of `$all`, and
 * truncation by `$tb`. It behaves as the server's IndexWriter, AllReader and Streams services are written.
 */
const NOT_READY = { code: status.UNAVAILABLE, details: 'Server Is Not Ready' };

export class KurrentStandIn {
  /** What becomes of the next appends, one each. */
  readonly faults: ('lose the answer' | 'deny')[] = [];
  /** What becomes of the next reads. A fault with a code is answered as the server's error. */
  readonly readFaults: ('stall' | { code: status; details: string })[] = [];
  isReady = true;
  /** As the last read gave it. */
  lastAuthorization = '';
  private readonly all: Recorded[] = [];
  private readonly streams = new Map<string, Recorded[]>();
  private server?: Server;
  private port = 0;

  get url() {
    return `kurrentdb://127.0.0.1:${this.port}?tls=false`;
  }

  /** After a stop, it comes back on the same port with what it held. */
  async start() {
    const server = (this.server = new Server({ 'grpc.max_receive_message_length': 17 << 20 }));
    server.addService(StreamsService as unknown as ServiceDefinition, {
      append: this.append.bind(this),
      read: this.read.bind(this),
    });
    // The real server offers the batch append. It is not served here, so a client that takes it fails the tests.
    const batch = new SupportedMethod()
      .setServiceName('event_store.client.streams.streams')
      .setMethodName('batchappend');
    server.addService(ServerFeaturesService as unknown as ServiceDefinition, {
      getSupportedMethods: (_: unknown, answer: sendUnaryData<SupportedMethods>) =>
        answer(null, new SupportedMethods().setEventStoreServerVersion('25.1.0').setMethodsList([batch])),
    });
    this.port = await new Promise((resolve, reject) =>
      server.bindAsync(`127.0.0.1:${this.port}`, ServerCredentials.createInsecure(), (error, port) =>
        error ? reject(error) : resolve(port),
      ),
    );
    return this;
  }

  stop() {
    this.server?.forceShutdown();
  }

  private async append(call: ServerReadableStream<AppendReq, AppendResp>, answer: sendUnaryData<AppendResp>) {
    const requests: AppendReq[] = [];
    await new Promise((resolve) => call.on('data', (request) => requests.push(request)).on('end', resolve));
    const [header, ...rest] = requests;
    if (!header || call.cancelled) return;
    const options = header.getOptions()!;
    const events = rest.map((request) => request.getProposedMessage()!);
    const fault = this.faults.shift();
    if (fault === 'deny') return answer(failure(status.PERMISSION_DENIED, { exception: 'access-denied' }));
    const sizeOf = (event: AppendReq.ProposedMessage) =>
      event.getData_asU8().length +
      event.getCustomMetadata_asU8().length +
      2 * event.getMetadataMap().get('type')!.length;
    if (events.reduce((sum, event) => sum + sizeOf(event), 0) > MAX_APPEND_BYTES) {
      const details = { exception: 'maximum-append-size-exceeded', 'maximum-append-size': `${MAX_APPEND_BYTES}` };
      return answer(failure(status.INVALID_ARGUMENT, details));
    }
    const stream = nameOf(options.getStreamIdentifier());
    const stored = this.streams.get(stream) ?? [];
    const next = options.hasAny() ? stored.length : options.hasNoStream() ? 0 : Number(options.getRevision()) + 1;
    if (next === stored.length) {
      for (const proposed of events) {
        const recorded = { stream, revision: stored.length, position: positionAt(this.all.length), proposed };
        stored.push(recorded);
        this.all.push(recorded);
      }
      this.streams.set(stream, stored);
    } else if (!events.every((event, index) => idOf(stored[next + index]?.proposed) === idOf(event))) {
      const wrong = new AppendResp.WrongExpectedVersion().setExpectedAny(new Empty()).setCurrentNoStream(new Empty());
      return answer(null, new AppendResp().setWrongExpectedVersion(wrong));
    }
    if (fault === 'lose the answer') return answer(failure(status.UNAVAILABLE, {}));
    answer(
      null,
      new AppendResp().setSuccess(new AppendResp.Success().setCurrentRevision(`${next + events.length - 1}`)),
    );
  }

  private async read(call: ServerWritableStream<ReadReq, ReadResp>) {
    this.lastAuthorization = call.metadata.get('authorization').join();
    const options = call.request.getOptions()!;
    if (options.hasSubscription() && !this.isReady) return void call.emit('error', NOT_READY);
    // Elnota subscribes only to hear whether the server answers.
    if (options.hasSubscription())
      return void call.write(new ReadResp().setConfirmation(new ReadResp.SubscriptionConfirmation()));
    const fault = this.isReady ? this.readFaults.shift() : NOT_READY;
    if (fault === 'stall') return;
    if (fault) return void call.emit('error', fault);
    const stream = options.hasStream() ? nameOf(options.getStream()!.getStreamIdentifier()) : undefined;
    if (stream !== undefined && !this.streams.has(stream)) {
      const notFound = new ReadResp.StreamNotFound().setStreamIdentifier(identifierOf(stream));
      call.write(new ReadResp().setStreamNotFound(notFound));
      return call.end();
    }
    let left = Number(options.getCount());
    for (const recorded of stream === undefined ? this.inAll(options) : this.inStream(stream, options)) {
      if (left-- === 0 || call.cancelled) break;
      if (!call.write(responseOf(recorded))) await once(call, 'drain').catch(() => undefined);
    }
    call.end();
  }

  /** From the position itself on, with metadata events and truncated ones. */
  private *inAll(options: ReadReq.Options) {
    const from = Number(options.getAll()!.getPosition()?.getCommitPosition() ?? 0);
    const prefixes = options.getFilter()?.getStreamIdentifier()?.getPrefixList() ?? [''];
    if (options.getReadDirection() === ReadReq.Options.ReadDirection.BACKWARDS) {
      // Elnota reads backwards only from the end.
      return yield* this.all.filter(({ stream }) => prefixes.some((prefix) => stream.startsWith(prefix))).reverse();
    }
    for (let at = Math.max(0, Math.ceil((from - positionAt(0)) / 997)); at < this.all.length; at++) {
      if (prefixes.some((prefix) => this.all[at]!.stream.startsWith(prefix))) yield this.all[at]!;
    }
  }

  private inStream(stream: string, options: ReadReq.Options) {
    const metadata = this.streams.get(`$$${stream}`)?.at(-1)?.proposed.getData_asU8();
    const { $tb = 0 } = metadata ? JSON.parse(Buffer.from(metadata).toString()) : {};
    const [range, stored] = [options.getStream()!, this.streams.get(stream)!];
    const from = range.hasEnd() ? stored.length : Number(range.getRevision());
    return options.getReadDirection() === ReadReq.Options.ReadDirection.BACKWARDS
      ? stored.slice($tb, from + 1).reverse()
      : stored.slice(Math.max($tb, from));
  }
}

function responseOf({ stream, revision, position, proposed }: Recorded) {
  const event = new ReadResp.ReadEvent.RecordedEvent()
    .setId(new UUID().setString(idOf(proposed)!))
    .setStreamIdentifier(identifierOf(stream))
    .setStreamRevision(`${revision}`)
    .setCommitPosition(`${position}`)
    .setPreparePosition(`${position}`)
    .setCustomMetadata(proposed.getCustomMetadata_asU8())
    .setData(proposed.getData_asU8());
  proposed.getMetadataMap().forEach((value, key) => event.getMetadataMap().set(key, value));
  event.getMetadataMap().set('created', '0');
  return new ReadResp().setEvent(new ReadResp.ReadEvent().setEvent(event).setCommitPosition(`${position}`));
}

function failure(code: status, details: Record<string, string>) {
  const metadata = new Metadata();
  for (const [key, value] of Object.entries(details)) metadata.set(key, value);
  return { code, details: details.exception ?? 'the connection broke', metadata };
}

if (require.main === module) void new KurrentStandIn().start().then(({ url }) => console.log(url));
