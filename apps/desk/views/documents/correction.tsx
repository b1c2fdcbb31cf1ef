import type { ComponentChildren, VNode } from 'preact';
import { Decimal, groupBy, sum } from '#basics';
import type { Document } from '#invoicing/rules';
import type { DocumentLine } from '#rating/rules';
import { numeral, signed } from '../../language/format';
import { t } from '../../language/language';
import { LABELS } from '../../language/names';
import { asProse, DocumentLink, Panel } from '../../ui/parts';
import { type Column, Table } from '../../ui/table';

interface Side {
  readonly quantity?: string;
  readonly amount?: Decimal;
}

type Row = Record<'before' | 'after', Side> & { readonly name: string };

function sideOf(lines: readonly DocumentLine[]): Side {
  if (!lines[0]) return {};
  const quantity = `${numeral(sum(lines.map((line) => line.quantity)))} ${lines[0].unit}`;
  return { quantity, amount: sum(lines.map(({ amount }) => amount)) };
}

function differenceOf({ before, after }: Row): Decimal {
  return new Decimal(after.amount ?? 0).minus(before.amount ?? 0);
}

/** Why a correction was made. The customer has been given it in Swedish. */
export function reasonOf({ reason, reasonSv }: Document): ComponentChildren {
  return t(null, reasonSv) ?? (reason && asProse(reason));
}

/** A credited invoice beside what replaced it, line by line. */
export function Correction({ before, among }: { before: Document; among: readonly Document[] }): VNode {
  const creditNote = among.find(({ credits }) => credits === before.number);
  const after = among.find(({ replaces }) => replaces === before.number);
  const allLines = [...before.lines, ...(after?.lines ?? [])];
  const alike = groupBy(allLines, ({ code, description }) => `${code} ${description}`);
  const rows = [...alike.values()].map((lines): Row => ({
    name: lines[0]?.description ?? '',
    before: sideOf(lines.filter((line) => before.lines.includes(line))),
    after: sideOf(lines.filter((line) => after?.lines.includes(line))),
  }));
  const ofSums = (name: string, field: 'vat' | 'total'): Row => ({
    name,
    before: { amount: new Decimal(before[field]) },
    after: { amount: after && new Decimal(after[field]) },
  });
  const column = (heading: ComponentChildren, text: (row: Row) => string, kind?: 'prose'): Column<Row> => [
    heading,
    (row) => <span class={differenceOf(row).isZero() ? 'quiet' : 'changed'}>{text(row)}</span>,
    kind ?? 'number',
  ];
  const credited = creditNote && (
    <span class="quiet">
      {before.number} {t('was credited by', 'krediterades av')} <DocumentLink number={creditNote.number} />,{' '}
      {creditNote.issuedOn}
    </span>
  );
  const title = `${t('Correction of', 'Rättelse av')} ${before.number}`;
  return (
    <Panel title={title} note={creditNote && reasonOf(creditNote)} tools={credited}>
      <Table
        label={title}
        rows={[...rows, ofSums(LABELS.vat, 'vat')]}
        total={ofSums(LABELS.total, 'total')}
        columns={[
          column(LABELS.line, ({ name }) => name, 'prose'),
          column(t('Quantity before', 'Antal före'), (row) => row.before.quantity ?? ''),
          column(<DocumentLink number={before.number} />, (row) => numeral(row.before.amount, 2)),
          column(t('Quantity after', 'Antal efter'), (row) => row.after.quantity ?? ''),
          column(after ? <DocumentLink number={after.number} /> : t('Not replaced', 'Inte ersatt'), (row) =>
            numeral(row.after.amount, 2),
          ),
          column(t('Difference', 'Skillnad'), (row) => signed(differenceOf(row))),
        ]}
      />
    </Panel>
  );
}
