import type { VNode } from 'preact';
import { yearOf } from '#calendar/normal-time';
import type { ContractPeriod } from '#settlement/show-contract';
import { api } from '../api';
import { figure, shortMonth } from '../format';
import { href } from '../routing';
import { ActButton } from '../ui/act';
import { Empty, Loaded, useLoad } from '../ui/loading';
import { DocumentLink, Panel } from '../ui/parts';
import { Table } from '../ui/table';
import { AddLine, Dispute, Release, RemoveLine, Unwaive } from './acts';
import { HoldBadge } from './holds';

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

/** What stands, waits or has been adjusted in each of a contract's periods. */
export function Billing({ contract, year }: { contract: string; year: number }): VNode {
  const shown = useLoad(api.contract, contract);
  const tool = shown.value?.dispute ? (
    <ActButton opens={<Release contract={contract} />}>Release</ActButton>
  ) : (
    <ActButton opens={<Dispute contract={contract} />}>Hold for a dispute</ActButton>
  );
  return (
    <Panel title="Invoices" note={year} tools={shown.value && tool}>
      <Loaded from={shown}>
        {({ dispute, periods }) => {
          const rows = periods.filter(({ period }) => yearOf(period) === year);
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
                    ['Period', ({ period }) => shortMonth(period)],
                    ['Stands', (row) => <Standing {...row} contract={contract} />, 'prose'],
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
