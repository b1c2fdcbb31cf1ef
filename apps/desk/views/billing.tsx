import type { VNode } from 'preact';
import { addMonths, earliest, monthAt, yearOf } from '#calendar';
import { periodFrom } from '#contracts/rules';
import type { ContractPeriod, ShownContract } from '#invoicing';
import { api } from '../api';
import { figure } from '../format';
import { href } from '../routing';
import { ActButton } from '../ui/act';
import { Empty, Loaded, useLoad } from '../ui/loading';
import { DocumentLink, Panel } from '../ui/parts';
import { Table } from '../ui/table';
import { AddLine, Dispute, Release, RemoveLine, Unwaive } from './adjustments';
import { HoldBadge } from './holds';
import { Run } from './run';

function Standing({
  contract,
  period,
  invoices,
  hold,
  waived,
  manualLines,
}: ContractPeriod & { contract: string }): VNode {
  const of = { contract, period };
  return (
    <>
      <div class="tools">
        {invoices.map((number) => (
          <DocumentLink number={number} />
        ))}
        {invoices.length === 0 && !hold && <span class="quiet">Not invoiced</span>}
        {hold && (
          <a href={href('month-end', { period })} title={hold.detail}>
            <HoldBadge {...hold} />
          </a>
        )}
      </div>
      {waived.map((code) => (
        <div class="quiet">
          {code} is waived{' '}
          <ActButton on={`${code} ${period}`} opens={<Unwaive of={of} code={code} />}>
            Unwaive
          </ActButton>
        </div>
      ))}
      {manualLines.map(({ line, description, amount }) => (
        <div class="quiet">
          {description}, {figure(amount)}{' '}
          <ActButton on={description} opens={<RemoveLine of={of} line={line} />}>
            Remove
          </ActButton>
        </div>
      ))}
    </>
  );
}

/** The year's periods, and after the last of all the next one, which is where a line is most often added. */
function periodsIn(year: number, contract: ShownContract): ContractPeriod[] {
  const last = contract.periods.findLast(({ invoices, hold }) => invoices.length > 0 || hold)?.period;
  const next = periodFrom(contract, last ? addMonths(last, 1) : `${year}-01`);
  const hasNext = next !== undefined && (!last || yearOf(last) === year || yearOf(next) === year);
  const own = contract.periods.filter(({ period }) => yearOf(period) === year || (hasNext && period === next));
  if (!hasNext || own.some(({ period }) => period === next)) return own;
  return [...own, { period: next, invoices: [], hold: null, waived: [], manualLines: [] }];
}

/** What stands, waits or has been adjusted in each of a contract's periods. */
export function Billing({ contract, year }: { contract: string; year: number }): VNode {
  const shown = useLoad(api.contract, contract);
  const through = earliest(`${year}-12`, addMonths(monthAt(Date.now()), -1));
  const tool = shown.value?.dispute ? (
    <ActButton opens={<Release contract={contract} />}>Release…</ActButton>
  ) : (
    <ActButton opens={<Dispute contract={contract} />}>Hold…</ActButton>
  );
  return (
    <Panel
      title="Invoices"
      note={year}
      tools={
        shown.value && (
          <>
            {tool}
            <ActButton opens={<Run contract={contract} through={through} />}>Settle…</ActButton>
          </>
        )
      }
    >
      <Loaded from={shown}>
        {(known) => {
          const [{ dispute }, rows] = [known, periodsIn(year, known)];
          return (
            <>
              {dispute && <p class="warning">On hold: {dispute}</p>}
              {rows.length === 0 ? (
                <Empty>Nothing has been settled for {year}.</Empty>
              ) : (
                <Table
                  label="Invoices"
                  rows={rows}
                  columns={[
                    ['Period', ({ period }) => period],
                    ['Invoice', (row) => <Standing {...row} contract={contract} />, 'prose'],
                    [
                      'Acts',
                      ({ period }) => (
                        <ActButton on={period} opens={<AddLine of={{ contract, period }} />}>
                          Add line
                        </ActButton>
                      ),
                      'acts',
                    ],
                  ]}
                />
              )}
            </>
          );
        }}
      </Loaded>
    </Panel>
  );
}
