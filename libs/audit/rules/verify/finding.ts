import type { EventReference } from '#event-store/rules';

export const FAULTS = [
  'altered',
  'removed',
  'reordered',
  'document',
  'instalments',
  'numbering',
  'seal',
  'unfinished',
] as const;

/** Something that `verify` found wrong. All but a broken seal and an unfinished import name an event. */
export interface Finding extends Partial<Pick<EventReference, 'stream' | 'revision'>> {
  readonly fault: (typeof FAULTS)[number];
  readonly document?: string;
  readonly text: string;
}

export function findingAt(
  { stream, revision }: Omit<EventReference, 'hash'>,
  fault: Finding['fault'],
  text: string,
): Finding {
  return { fault, stream, revision, text };
}

export function findingText({ stream, revision, text }: Finding): string {
  return stream === undefined ? text : `${stream}, event ${revision}: ${text}`;
}
