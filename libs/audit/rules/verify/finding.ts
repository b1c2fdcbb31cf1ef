import { z } from 'zod';

export const findingSchema = z.object({
  fault: z.enum([
    'altered',
    'removed',
    'reordered',
    'document',
    'instalments',
    'numbering',
    'seal',
    'unfinished',
    'read-models',
  ]),
  stream: z
    .string()
    .optional()
    .describe('Every finding names an event, except a broken seal, an unfinished import and damaged read models.'),
  revision: z.int().optional(),
  document: z.string().optional(),
  text: z.string(),
});

export type Finding = z.infer<typeof findingSchema>;

/** How many findings are listed. The rest are only counted. */
const MAX_LISTED = 1000;

type Place = Pick<Finding, 'stream' | 'revision'>;

export function findingAt({ stream, revision }: Place, fault: Finding['fault'], text: string): Finding {
  return { fault, stream, revision, text };
}

export function findingText({ stream, revision, text }: Finding): string {
  return stream === undefined ? text : `${stream}, event ${revision}: ${text}`;
}

/** Lists a damaged event once, though it is met through every document that refers to it. */
export class Findings {
  count = 0;
  private readonly byPlace = new Map<string, Finding>();

  add(finding: Finding | undefined): void {
    if (!finding) return;
    const { fault, stream, revision } = finding;
    const key = JSON.stringify([fault, stream, revision, fault === 'document' && finding.text]);
    if (this.byPlace.has(key)) return;
    if (this.count++ < MAX_LISTED || stream === undefined) this.byPlace.set(key, finding);
  }

  get listed(): Finding[] {
    return [...this.byPlace.values()];
  }
}
