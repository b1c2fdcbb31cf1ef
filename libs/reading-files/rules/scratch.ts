/** Room for more bytes than memory should hold. */
export interface Scratch {
  readonly size: number;
  /** Gives the offset at which the bytes now stand. */
  append(bytes: Buffer): number;
  read(offset: number, length: number): Buffer;
}
