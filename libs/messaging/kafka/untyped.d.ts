declare module 'snappyjs' {
  export function uncompress(packed: Uint8Array, maxLength: number): Uint8Array;
}

declare module 'lz4js' {
  /** Returns where in `to` the block's content ends. */
  export function decompressBlock(from: Uint8Array, to: Uint8Array, at: number, size: number, toAt: number): number;
}

declare module 'kafkajs/src/network/requestQueue' {
  class RequestQueue {
    pending: unknown[];
    scheduleCheckPendingRequests: (this: RequestQueue) => void;
  }
  export = RequestQueue;
}

declare module 'kafkajs/src/protocol/encoder' {
  class Encoder {
    writeBoolean(value: boolean): this;
    writeBuffer(value: Buffer): this;
    writeUVarInt(value: number): this;
    writeUVarIntString(value: string): this;
    writeUVarIntArray(items: Encoder[]): this;
  }
  export = Encoder;
}

declare module 'kafkajs/src/protocol/decoder' {
  class Decoder {
    constructor(buffer: Buffer);
    readInt16(): number;
    readInt32(): number;
    readBytes(length: number): Buffer;
    readUVarInt(): number;
    readUVarIntString(): string | null;
    readUVarIntArray(readItem: () => void): void;
    readTaggedFields(): void;
  }
  export = Decoder;
}

declare module 'kafkajs/src/protocol/error' {
  export function createErrorFromCode(code: number): Error;
}

declare module 'kafkajs/src/errors' {
  export class KafkaJSPartialMessageError extends Error {}
}

declare module 'kafkajs/src/protocol/recordBatch/record/v0' {
  function encodeRecord(record: { offsetDelta: number; headers: Record<string, string> }): { buffer: Buffer };
  export = encodeRecord;
}
