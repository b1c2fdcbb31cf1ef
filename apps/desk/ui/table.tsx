import { type ComponentChildren, Fragment, type VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Paged, PageRequest } from '#basics';
import { figure } from '../format';
import { Empty, Loaded, useLoad } from './loading';

/** `number` is right-aligned, `prose` takes the room that is left and may wrap, and `acts` holds buttons. */
export type Column<Row> = readonly [
  heading: ComponentChildren,
  cell: (row: Row) => ComponentChildren,
  kind?: 'number' | 'prose' | 'acts',
];

interface TableProps<Row> {
  label: string;
  columns: readonly (Column<Row> | false)[];
  rows: readonly Row[];
  /** Keeps the focus with its row when others come and go. */
  keyOf?: (row: Row) => string;
  /** A last row of sums. */
  total?: Row;
  /** What a row has opened, to be shown under it. */
  below?: (row: Row) => VNode | false;
}

export function Table<Row>({ label, columns, rows, keyOf, total, below }: TableProps<Row>): VNode {
  const shown = columns.filter((column) => column !== false);
  const cells = (row: Row): VNode[] => shown.map(([, cell, kind]) => <td class={kind}>{cell(row)}</td>);
  return (
    <div class="scrolls">
      <table aria-label={label}>
        <thead>
          <tr>
            {shown.map(([heading, , kind]) => (
              <th scope="col" class={kind}>
                {kind === 'acts' ? <span class="unseen">{heading}</span> : heading}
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

interface PagesProps<Row, Filter> {
  load: (filter: Filter & PageRequest) => Promise<Paged<Row>>;
  filter: Filter;
  limit?: number;
  empty: ComponentChildren;
  children: (rows: Row[]) => ComponentChildren;
}

/** Shows one page at a time, by the API's cursors, so the last page of a long list costs what the first does. */
export function Pages<Row, Filter>({ load, filter, limit = 50, empty, children }: PagesProps<Row, Filter>): VNode {
  const key = JSON.stringify(filter);
  const [trail, setTrail] = useState({ key, cursors: [] as string[] });
  const cursors = trail.key === key ? trail.cursors : [];
  const page = useLoad(load, { ...filter, after: cursors.at(-1), limit });
  const turn = (to: string[] | false): void => {
    if (to && !page.isBusy) setTrail({ key, cursors: to });
  };
  // An act can take away the last rows of the last page.
  useEffect(() => turn(page.value?.items.length === 0 && cursors.length > 0 && cursors.slice(0, -1)), [page.value]);
  return (
    <Loaded from={page}>
      {({ items, next }) => (
        <>
          {items.length > 0 ? children(items) : <Empty>{empty}</Empty>}
          {(next !== null || cursors.length > 0) && (
            <nav class="pager" aria-label="Pages">
              <span role="status">Page {figure(cursors.length + 1)}</span>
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
