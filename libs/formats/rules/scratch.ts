/** Room for more bytes than memory should hold. */
export interface Scratch {
  /** Gives the offset at which the bytes now stand. */
  append(bytes: Buffer): number;
  read(offset: number, length: number): Buffer;
}

/** For input that is in memory already. */
export function memoryScratch(): Scratch {
  let all = Buffer.alloc(0);
  return {
    append(bytes) {
      all = Buffer.concat([all, bytes]);
      return all.length - bytes.length;
    },
    read: (offset, length) => all.subarray(offset, offset + length),
  };
}
