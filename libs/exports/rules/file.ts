/** A file as plain data, so that the command line and HTTP can both serve it. */
export interface ExportedFile {
  /** Only letters, digits and `._-`. */
  readonly name: string;
  readonly mediaType: string;
  readonly base64: string;
}

export function fileOf(name: string, mediaType: string, content: string | Uint8Array): ExportedFile {
  return { name: name.replace(/[^\w.-]/g, '_'), mediaType, base64: Buffer.from(content).toString('base64') };
}

export function bytesOf({ base64 }: ExportedFile): Buffer {
  return Buffer.from(base64, 'base64');
}
