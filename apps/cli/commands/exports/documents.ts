import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Query, QueryBus } from '@nestjs/cqrs';
import { allPages, type Paged, ValidationError } from '#basics';
import {
  bytesOf,
  ExportDocument,
  ExportDocuments,
  type ExportedDocument,
  type ExportRequest,
  ExportsModule,
  ExportStatement,
  ExportStatements,
  FORMATS,
  zipOf,
} from '#exports';
import type { Cli } from '../../cli';
import { counted } from '../../text';
import { refusedPath, save, withMonths, writeExport } from './output';

type Options = ExportRequest & { readonly out?: string };

async function intoFolder(folder: string, pages: AsyncIterable<readonly ExportedDocument[]>): Promise<void> {
  for await (const page of pages) {
    await mkdir(folder, { recursive: true }).catch((error: unknown) => {
      throw refusedPath(error, folder);
    });
    for (const { file } of page) if (file) await save(join(folder, file.name), bytesOf(file));
  }
}

type PageQuery = (after?: string) => Query<Paged<ExportedDocument>>;

async function exportPages(cli: Cli, queries: QueryBus, query: PageQuery, out: string): Promise<void> {
  const counts = { written: 0, leftOut: 0, lacking: 0 };
  async function* pages(): AsyncGenerator<ExportedDocument[]> {
    for await (const page of allPages((after) => queries.execute(query(after)))) {
      yield page;
      for (const { number, file, lacks } of page) {
        counts[file ? 'written' : 'leftOut']++;
        if (file && lacks.length > 0) counts.lacking++;
        if (lacks.length > 0) cli.note(`${file ? 'Warning' : 'Left out'}: ${number}: ${lacks.join('; ')}`);
      }
      cli.progress('documents exported', counts.written);
    }
  }
  await (/\.zip$/i.test(out) ? save(out, zipOf(pages())) : intoFolder(out, pages()));
  if (counts.leftOut > 0) cli.needsPerson();
  const { written, lacking, leftOut } = counts;
  const warned = lacking > 0 ? `, ${counted(lacking, 'with a warning', 'with warnings')}` : '';
  const skipped = leftOut > 0 ? ` Left out ${counted(leftOut, 'document')} for lack of details.` : '';
  cli.print({ out, ...counts }, () => `Wrote ${counted(written, 'document')} to ${out}${warned}.${skipped}`);
}

function exportMonth(cli: Cli, query: PageQuery, out: string | undefined): Promise<void> {
  if (out === undefined) throw new ValidationError('missing', '--out: a month needs a folder or a .zip to go to');
  return cli.using([ExportsModule], ({ queries }) => exportPages(cli, queries, query, out));
}

async function exportOne(cli: Cli, query: ExportDocument | ExportStatement, out: string | undefined): Promise<void> {
  const exported = await cli.execute(ExportsModule, query);
  for (const lack of exported.lacks) cli.note(`Warning: ${query.number}: ${lack}`);
  return writeExport(cli, exported, out);
}

export function register(cli: Cli): void {
  const command = cli.command(
    'invoices export [number]',
    "Write a document, or a month's, as Peppol e-invoices or as PDF",
    'invoices export SKARA-12 --format pdf --out SKARA-12.pdf',
    'invoices export --period 2025-01 --company skara --format auto --out january.zip',
  );
  withMonths(command)
    .requiredChoice(
      '--format <format>',
      "auto follows the customer's way of delivery, or else is ubl if Peppol can reach them",
      FORMATS,
    )
    .option('--company <id>', "with a month: only this grid company's")
    .option('--out <path>', 'a file; for a month, a folder or a .zip (default: standard output)')
    .option('--current-details', 'name the parties as they are registered now, not as when it was issued')
    .action(async (number: string | undefined, { out, ...request }: Options) => {
      const isMonth = (request.period ?? request.issued) !== undefined;
      if (number === undefined) {
        if (!isMonth) throw new ValidationError('missing', "give a document's number, or --period or --issued");
        return exportMonth(cli, (after) => new ExportDocuments({ ...request, after }), out);
      }
      const clash = "a document's number does not go with --period, --issued or --company";
      if (isMonth || request.company !== undefined) throw new ValidationError('inconsistent', clash);
      return exportOne(cli, new ExportDocument(number, request), out);
    });

  cli
    .command(
      'statements export [number]',
      "Write a statement, or a month's, as PDF",
      'statements export GOTENE-SF.1 --out GOTENE-SF.1.pdf',
      'statements export --issued 2025-02 --company gotene --out february.zip',
    )
    .month('--issued', 'the statements issued in this month')
    .option('--company <id>', "with a month: only this grid company's")
    .option('--out <path>', 'a file; for a month, a folder or a .zip (default: standard output)')
    .action((number: string | undefined, { out, ...filter }: ExportStatements['filter'] & { out?: string }) => {
      if ((number === undefined) === (filter.issued === undefined))
        throw new ValidationError(number ? 'inconsistent' : 'missing', "give either a statement's number or --issued");
      if (number !== undefined) return exportOne(cli, new ExportStatement(number), out);
      return exportMonth(cli, (after) => new ExportStatements({ ...filter, after }), out);
    });
}
