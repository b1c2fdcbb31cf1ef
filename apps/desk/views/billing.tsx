import type { VNode } from 'preact';
import { addMonths, earliest, monthAt, yearOf } from '#calendar';
import { periodFrom } from '#contracts/rules';
import type { ContractPeriod, ShownContract } from '#invoicing';
import { api } from '../api';
import { numeral } from '../format';
import { href } from '../routing';
import { ActionButton } from '../ui/action';
import { Loaded, useLoad } from '../ui/loading';
import { DocumentLink, Panel, Warnings } from '../ui/parts';
import { Table } from '../ui/table';
import { AddLine, Dispute, Release, RemoveLine, Unwaive } from './adjustments';
import { HoldBadge } from './holds';
import { Run } from './run';

function Standing({ contract, row }: { contract: string; row: ContractPeriod }): VNode {
  const { period, invoices, hold, waived, manualLines } = row;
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
          <ActionButton label="Unwaive" on={`${code} ${period}`} opens={<Unwaive of={of} code={code} />} />
        </div>
      ))}
      {manualLines.map(({ line, description, amount }) => (
        <div class="quiet">
          {description}, {numeral(amount)}{' '}
          <ActionButton label="Remove" on={description} opens={<RemoveLine of={of} line={line} />} />
        </div>
      ))}
    </>
  );
}

/** The year's periods. The period after the last settled one is included, because a line is most often added there. */
function periodsIn(year: number, contract: ShownContract): ContractPeriod[] {
  const last = contract.periods.findLast(({ invoices, hold }) => invoices.length > 0 || hold)?.period;
  const next = periodFrom(contract, last ? addMonths(last, 1) : `${year}-01`);
  const hasNext = next !== undefined && (!last || yearOf(last) === year || yearOf(next) === year);
  const own = contract.periods.filter(({ period }) => yearOf(period) === year || (hasNext && period === next));
  if (!hasNext || own.some(({ period }) => period === next)) return own;
  return [...own, { period: next, invoices: [], hold: null, stand: null, waived: [], manualLines: [] }];
}

/** What stands, waits or has been adjusted in each of a contract's periods. */
export function Billing({ contract, year }: { contract: string; year: number }): VNode {
  const shown = useLoad(api.contract, contract);
  const through = earliest(`${year}-12`, addMonths(monthAt(Date.now()), -1));
  const tools = shown.value && (
    <>
      {shown.value.dispute ? (
        <ActionButton label="Release…" opens={<Release contract={contract} />} />
      ) : (
        <ActionButton label="Hold…" opens={<Dispute contract={contract} />} />
      )}
      <ActionButton label="Settle…" opens={<Run contract={contract} through={through} />} />
    </>
  );
  const addLine = ({ period }: ContractPeriod): VNode => (
    <ActionButton label="Add line" on={period} opens={<AddLine of={{ contract, period }} />} />
  );
  return (
    <Panel title="Invoices" note={year} tools={tools}>
      <Loaded from={shown}>
        {(loaded) => (
          <>
            <Warnings of={[loaded.dispute && `On hold: ${loaded.dispute}`]} />
            <Table
              label="Invoices"
              rows={periodsIn(year, loaded)}
              empty={`Nothing has been settled for ${year}.`}
              columns={[
                ['Period', 'period'],
                ['Invoice', (row) => <Standing row={row} contract={contract} />, 'prose'],
                ['Acts', addLine, 'actions'],
              ]}
            />
          </>
        )}
      </Loaded>
    </Panel>
  );
}
