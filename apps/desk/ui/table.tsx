import { type ComponentChildren, Fragment, type VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Paged, PageRequest } from '#basics';
import { numeral } from '../format';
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
  const cells = (row: Row): VNode[] => shown.map((column) => <td class={column[2]}>{contentOf(row, column)}</td>);
  return (
    <div class="scrolls">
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

interface PagedTableProps<Row, Filter> extends TableProps<NoInfer<Row>> {
  load: (filter: Filter & PageRequest) => Promise<Paged<Row>>;
  filter: Filter;
  limit?: number;
  footer?: (rows: Row[]) => ComponentChildren;
}

/** Shows one page at a time, by the API's cursors, so the last page of a long list costs what the first does. */
export function PagedTable<Row, Filter>(props: PagedTableProps<Row, Filter>): VNode {
  const { load, filter, limit = 50, footer, ...table } = props;
  const key = JSON.stringify(filter);
  const [visited, setVisited] = useState({ key, cursors: [] as string[] });
  const cursors = visited.key === key ? visited.cursors : [];
  const page = useLoad(load, { ...filter, after: cursors.at(-1), limit });
  const turn = (to: string[] | false): void => {
    if (to && !page.isBusy) setVisited({ key, cursors: to });
  };
  // An action can remove the last rows of the last page.
  useEffect(() => turn(page.value?.items.length === 0 && cursors.length > 0 && cursors.slice(0, -1)), [page.value]);
  return (
    <Loaded from={page}>
      {({ items, next }) => (
        <>
          <Table {...table} rows={items} />
          {footer?.(items)}
          {(next !== null || cursors.length > 0) && (
            <nav class="pager" aria-label="Pages">
              <span role="status">Page {numeral(cursors.length + 1)}</span>
              <button aria-disabled={cursors.length === 0} onClick={() => turn(cursors.slice(0, -1))}>
                Previous
              </button>
              <button aria-disabled={next === null} onClick={() => turn(next !== null && [...cursors, next])}>
                Next
              </button>
            </nav>
          )}
        </>
      )}
    </Loaded>
  );
}
