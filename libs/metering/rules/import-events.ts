import { EventType } from '#event-store/rules';

/** Each import of a file or a request has a stream, which holds its start and its finish. */
export function importStream(id: string): string {
  return `import-${id}`;
}

export const ImportStarted = new EventType<{
  readonly name: string;
  /** A digest of the bytes and the options. */
  readonly digest: string;
  readonly options: object;
  /** The default for values that name none. It is stored so that a resumed import ranks as it would have at first. */
  readonly registeredAtMs: number;
}>('ImportStarted');

export const ImportFinished = new EventType<{ readonly values: number }>('ImportFinished');
