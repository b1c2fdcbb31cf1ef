import { EventType } from '#event-store/rules';
import type { ReadOptions } from './options';

export function importStream(id: string): string {
  return `import-${id}`;
}

export interface Started {
  readonly name: string;
  /** A digest of the bytes and the options. */
  readonly digest: string;
  readonly options: ReadOptions;
  /** For the values that name none. It is kept so that a resumed import ranks as it would have. */
  readonly registeredAtMs: number;
}

export const ImportStarted = new EventType<Started>('ImportStarted');
export const ImportFinished = new EventType<{ readonly values: number }>('ImportFinished');
