import type { VNode } from 'preact';
import { Decimal, sum } from '#basics';
import type { Settled, SettleOptions } from '#invoicing';
import type { Compared } from '#invoicing/rules';
import { api } from '../api';
import { counted, figure, monthName, signed } from '../format';
import { Act } from '../ui/act';
import { Empty, Loaded, useLoad } from '../ui/loading';
import { Facts, Prose } from '../ui/parts';
import { type Column, Table } from '../ui/table';

const LISTED = 100;

export const COMPARED: Column<Compared>[] = [
  ['Last year', ({ lastYear }) => figure(lastYear), 'number'],
  ['Period before', ({ previous }) => figure(previous), 'number'],
  ['Invoiced', ({ standing }) => figure(standing), 'number'],
  ['Now', ({ amount }) => <b>{figure(amount)}</b>, 'number'],
];

/** Against the invoice that it would correct, or else the period before. */
function changeOf({ amount, standing, previous }: Compared): Decimal {
  return new Decimal(amount).minus(standing ?? previous ?? 0);
}

function DryRun({ issued, held, warnings, previews = [] }: Settled): VNode {
  const going = previews.filter(({ wouldBeHeld }) => !wouldBeHeld);
  const largest = going
    .map((preview) => ({ ...preview, size: changeOf(preview).abs().toNumber() }))
    .sort((a, b) => b.size - a.size)
    .slice(0, LISTED);
  return (
    <>
      <Facts
        of={{
          'Documents to issue': figure(issued),
          'Periods corrected': figure(going.filter(({ standing }) => standing !== null).length),
          'Owed by customers, SEK': signed(
            sum(going.map(({ amount, standing }) => new Decimal(amount).minus(standing ?? 0))),
          ),
          'Held afterwards': figure(held.length),
        }}
      />
      {warnings.map((warning) => (
        <p class="warning">
          <Prose text={warning} />
        </p>
      ))}
      {going.length === 0 ? (
        <Empty>There is nothing to issue.</Empty>
      ) : (
        <Table
          label="What would be issued"
          rows={largest}
          columns={[
            ['Period', ({ period }) => period],
            ['Contract', ({ contract, reason }) => <span title={reason ?? undefined}>{contract}</span>, 'prose'],
            ...COMPARED,
            ['Change', (preview) => signed(changeOf(preview)), 'number'],
          ]}
        />
      )}
      {going.length > LISTED && (
        <p class="quiet">
          These are the {LISTED} largest changes of {figure(going.length)}.
        </p>
      )}
    </>
  );
}

/** No run goes out unseen: it can be started only once its dry run is on the screen. */
export function Run(options: SettleOptions): VNode {
  const dryRun = useLoad(api.preview, options);
  const settle = async (): Promise<string> => {
    const { issued, held } = await api.settle(options);
    return `${counted(issued, 'document')} issued, ${figure(held.length)} held.`;
  };
  return (
    <Act
      title={`Settle ${options.contract ?? ''} through ${monthName(options.through)}`}
      verb={dryRun.value?.issued ? `Issue ${counted(dryRun.value.issued, 'document')}` : 'Run'}
      run={!dryRun.isBusy && dryRun.value && settle}
    >
      <p>This is a dry run, with VAT and the largest change first. An issued document can only be credited.</p>
      <Loaded from={dryRun}>{(settled) => <DryRun {...settled} />}</Loaded>
    </Act>
  );
}
