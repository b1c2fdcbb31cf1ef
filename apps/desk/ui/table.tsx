import { type ComponentChildren, Fragment, type VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Paged, PageRequest } from '#basics';
import { numeral } from '../language/format';
import { t } from '../language/language';
import { routeOf, setParameters } from '../routing';
import { address } from '../state';
import { Empty, Loaded, useLoad } from './loading';

type Text = string | number | null | undefined;
type Field<Row> = { [Name in keyof Row]-?: Row[Name] extends Text ? Name : never }[keyof Row];

/**
 * A heading, the field or function that fills the column, and its kind. A `number` is right-aligned, and a field of that
 * kind is formatted. `prose` takes the room that is left and may wrap. `actions` holds buttons.
 */
export type Column<Row> = readonly [
  heading: ComponentChildren,
  cell: Field<Row> | ((row: Row) => ComponentChildren),
  kind?: 'number' | 'prose' | 'actions',
];

interface TableProps<Row> {
  label: string;
  columns: readonly (Column<NoInfer<Row>> | false)[];
  /** What is shown in place of a table without rows. */
  empty?: ComponentChildren;
  /** Keeps the focus with its row when others come and go. */
  keyOf?: (row: Row) => string;
  /** A last row of sums. */
  total?: Row;
  /** What a row has opened, to be shown under it. */
  below?: (row: Row) => VNode | false;
}

function contentOf<Row>(row: Row, [, cell, kind]: Column<Row>): ComponentChildren {
  if (typeof cell === 'function') return cell(row);
  return kind === 'number' ? numeral(row[cell] as Text) : (row[cell] as Text);
}

export function Table<Row>(props: TableProps<Row> & { rows: readonly Row[] }): VNode {
  const { label, columns, rows, empty, keyOf, total, below } = props;
  if (empty && rows.length === 0) return <Empty>{empty}</Empty>;
  const shown = columns.filter((column) => column !== false);
  const cells = (row: Row): VNode[] =>
    shown.map((column) => (
      <td class={column[2]} data-heading={typeof column[0] === 'string' ? column[0] : undefined}>
        {contentOf(row, column)}
      </td>
    ));
  return (
    <div class="scrolls" role="group" aria-label={label} tabIndex={0}>
      <table aria-label={label}>
        <thead>
          <tr>
            {shown.map(([heading, , kind]) => (
              <th scope="col" class={kind}>
                {kind === 'actions' ? <span class="unseen">{heading}</span> : heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => {
            const opened = below?.(row);
            return (
              <Fragment key={keyOf?.(row) ?? index}>
                <tr>{cells(row)}</tr>
                {opened && (
                  <tr>
                    <td class="opened" colSpan={shown.length}>
                      {opened}
                    </td>
                  </tr>
                )}
              </Fragment>
            );
          })}
        </tbody>
        {total && (
          <tfoot>
            <tr>{cells(total)}</tr>
          </tfoot>
        )}
      </table>
    </div>
  );
}

/** A button for each row, which opens and closes its curve. */
export function useOpenRows(): { button: (key: string, name?: string) => VNode; isOpen: (key: string) => boolean } {
  const [open, setOpen] = useState<string | undefined>(undefined);
  const label = t('Curve', 'Kurva');
  const button = (key: string, name = key): VNode => (
    <button
      aria-label={`${label} ${name}`}
      aria-expanded={key === open}
      onClick={() => setOpen(key === open ? undefined : key)}
    >
      {label}
    </button>
  );
  return { button, isOpen: (key) => key === open };
}

interface PagedTableProps<Row, Filter> extends TableProps<NoInfer<Row>> {
  load: (filter: Filter & PageRequest) => Promise<Paged<Row>>;
  filter: Filter;
  limit?: number;
  /** The parameter of the address that holds its page. */
  parameter?: string;
  footer?: (rows: Row[]) => ComponentChildren;
}

/**
 * Shows one page at a time, by the API's cursors, so the last page of a long list costs what the first does. The address has
 * the cursors of the pages so far, a line each.
 */
export function PagedTable<Row, Filter>(props: PagedTableProps<Row, Filter>): VNode {
  const { load, filter, limit = 50, parameter = 'page', footer, ...table } = props;
  const cursors = routeOf(address.use()).parameters[parameter]?.split('\n') ?? [];
  const page = useLoad(load, { ...filter, after: cursors.at(-1), limit });
  const turn = (to: string[] | false, isSlight = false): void => {
    if (to && !page.isBusy) setParameters({ [parameter]: to.join('\n') }, { isSlight });
  };
  // An action can remove the last rows of the last page.
  const isPastEnd = page.fresh?.items.length === 0 && page.fresh.next === null && cursors.length > 0;
  useEffect(() => turn(isPastEnd && cursors.slice(0, -1), true), [page.fresh]);
  return (
    <Loaded from={page}>
      {({ items, next }) => (
        <>
          <Table {...table} rows={items} empty={next === null ? table.empty : t('None so far.', 'Inget hittills.')} />
          {footer?.(items)}
          {(next !== null || cursors.length > 0) && (
            <nav class="pager" aria-label={`${table.label}, ${t('pages', 'sidor')}`}>
              <span role="status">
                {t('Page', 'Sida')} {numeral(cursors.length + 1)}
              </span>
              <button aria-disabled={cursors.length === 0} onClick={() => turn(cursors.slice(0, -1))}>
                {t('Previous', 'Föregående')}
              </button>
              <button aria-disabled={next === null} onClick={() => turn(next !== null && [...cursors, next])}>
                {t('Next', 'Nästa')}
              </button>
            </nav>
          )}
        </>
      )}
    </Loaded>
  );
}
