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
