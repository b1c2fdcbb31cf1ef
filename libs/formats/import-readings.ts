import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import { Command, CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, parse, ValidationError } from '#basics';
import { emptyStream, headOf, LogTime, nextEvent, readStream, retryOnConflict, sha256, Store } from '#event-store';
import { ImportFinished, ImportStarted, importStream, presentMs, RecordReadings } from '#metering';
import { expectNoOtherCompany } from '#contracts';
import { type CheckedFile, checkFile } from './check-file';
import { contentsSchema } from './rules/contents';
import { type ReadOptions, readOptionsSchema } from './rules/options';
import { interpretationSchema } from './rules/reader';
import type { Source } from './source';
import { withSpool } from './spool';
import { sizeOf } from './spooled-readings';

const fileReportSchema = z.object({
  name: z.string(),
  outcome: z.enum(['imported', 'resumed', 'already-imported', 'dry-run']),
  delivery: z.string().optional().describe('What a retraction knows these values by.'),
  ...interpretationSchema.shape,
  ...contentsSchema.shape,
});

export const importReportSchema = z.object({ files: z.array(fileReportSchema) });

export type FileReport = z.infer<typeof fileReportSchema>;
export type ImportReport = z.infer<typeof importReportSchema>;

/** Checks every source whole before it stores anything. An import that was cut off is completed by running it again. */
export class ImportReadings extends Command<ImportReport> {
  constructor(
    readonly sources: readonly Source[],
    readonly options: z.input<typeof readOptionsSchema> & { readonly dryRun?: boolean },
    readonly caller: Caller,
  ) {
    super();
  }
}

/** An idempotency key came again, with other content. */
export class KeyReused extends ValidationError {
  constructor() {
    super('key-reused', 'the idempotency key has been used for other content');
  }
}

interface Import {
  readonly file: CheckedFile;
  readonly id: string;
  readonly registeredAtMs: number;
  readonly outcome: FileReport['outcome'];
}

function idOf({ source: { identity }, digest }: Pick<CheckedFile, 'source' | 'digest'>, { actor }: Caller): string {
  if (identity === 'none') return randomUUID();
  return (identity === 'content' ? digest : sha256(JSON.stringify([actor, identity.key]))).slice(0, 32);
}

function report({ file, outcome, id }: Pick<Import, 'file' | 'outcome'> & { id?: string }): FileReport {
  const { name, origin } = file.source;
  return { name, outcome, delivery: id && `${origin}:${id}`, ...file.interpretation, ...file.contents };
}

@CommandHandler(ImportReadings)
export class ImportReadingsHandler implements ICommandHandler<ImportReadings> {
  constructor(
    private readonly store: Store,
    private readonly commands: CommandBus,
  ) {}

  execute({ sources, options: given, caller }: ImportReadings): Promise<ImportReport> {
    return withSpool(async (spool) => {
      const options = parse(readOptionsSchema, given);
      const nowMs = presentMs(await new LogTime(this.store).read());
      const check = { options, nowMs, spool, progress: caller.progress };
      const files: CheckedFile[] = [];
      for (const source of sources) {
        const isImported = async (digest: string): Promise<boolean> =>
          (await headOf(this.store.log, importStream(idOf({ source, digest }, caller)))).revision > 0;
        files.push(await checkFile(source, { ...check, isImported }));
      }
      if (caller.company !== undefined) for (const file of files) await this.expectOwn(file, caller.company);
      if (given.dryRun) return { files: files.map((file) => report({ file, outcome: 'dry-run' })) };

      // Every import is started before any values are stored, so that a crash leaves each one listed as unfinished.
      const imports: Import[] = [];
      for (const file of files) {
        const twin = imports.find(({ id }) => id === idOf(file, caller));
        const start = (): Promise<Import> => this.start(file, options, caller);
        imports.push(twin ? { ...twin, file, outcome: 'already-imported' } : await retryOnConflict(start));
      }
      for (const each of imports) if (each.outcome !== 'already-imported') await this.complete(each, caller);
      await this.store.readModels.catchUp(caller.progress);
      return { files: imports.map(report) };
    });
  }

  private async expectOwn({ readings }: CheckedFile, company: string): Promise<void> {
    for (const batch of readings.batches()) {
      await this.store.read(async (sql) => {
        await expectNoOtherCompany(
          sql,
          company,
          'point',
          batch.flatMap(([, { point }]) => point ?? []),
        );
        await expectNoOtherCompany(
          sql,
          company,
          'meter',
          batch.flatMap(([, { point, meterId }]) => (point === undefined && meterId) || []),
        );
      });
    }
  }

  private async start(file: CheckedFile, options: ReadOptions, caller: Caller): Promise<Import> {
    const { source, digest } = file;
    const id = idOf(file, caller);
    const fresh: Import = { file, id, registeredAtMs: this.store.clock(), outcome: 'imported' };
    // A source without an identity cannot be resumed, so a start event for it could stay unfinished for ever.
    if (source.identity === 'none') return fresh;
    const [started, finished] = await readStream(this.store.log, importStream(id));
    if (started) {
      const before = ImportStarted.read(started);
      if (before.digest !== digest) throw new KeyReused();
      return { ...fresh, registeredAtMs: before.registeredAtMs, outcome: finished ? 'already-imported' : 'resumed' };
    }
    const { registeredAtMs } = fresh;
    const draft = ImportStarted.draft({ name: basename(source.name), digest, options, registeredAtMs });
    await this.store.log.append([nextEvent(emptyStream(importStream(id)), draft, this.store.stamp(caller))]);
    return fresh;
  }

  private async complete({ file, id, registeredAtMs: receivedAtMs }: Import, caller: Caller): Promise<void> {
    const { values } = file.contents;
    const { size } = file.readings;
    let stored = 0;
    for (const batch of file.readings.batches()) {
      const deliveries = batch.map(([part, reading]) => {
        return { id: `${file.source.origin}:${id}:${part}`, receivedAtMs, sequence: [receivedAtMs, part], reading };
      });
      await this.commands.execute(new RecordReadings(deliveries, caller));
      for (const { reading } of deliveries) stored += sizeOf(reading);
      caller.progress?.('values stored', stored, size);
      // Another thread projects this batch while the next ones are stored.
      if (stored < size) this.store.readModels.projectInBackground();
    }
    await retryOnConflict(async () => {
      const head = await headOf(this.store.log, importStream(id));
      if (head.revision !== 0) return;
      await this.store.log.append([nextEvent(head, ImportFinished.draft({ values }), this.store.stamp(caller))]);
    });
  }
}
