import type { VNode } from 'preact';
import { Decimal, sum } from '#basics';
import type { Settled, SettleOptions } from '#invoicing';
import type { Compared } from '#invoicing/rules';
import { api } from '../api';
import { counted, monthName, numeral, signed } from '../format';
import { Action } from '../ui/action';
import { Loaded, useLoad } from '../ui/loading';
import { Facts, Prose, Warnings } from '../ui/parts';
import { type Column, Table } from '../ui/table';

const MAX_LISTED = 100;

export const COMPARED: Column<Compared>[] = [
  ['Last year', 'lastYear', 'number'],
  ['Period before', 'previous', 'number'],
  ['Invoiced', 'standing', 'number'],
  ['Now', ({ amount }) => <b>{numeral(amount)}</b>, 'number'],
];

/** The change from the invoice that it would correct, or else from the period before. */
function changeOf({ amount, standing, previous }: Compared): Decimal {
  return new Decimal(amount).minus(standing ?? previous ?? 0);
}

function DryRun({ issued, held, warnings, previews = [] }: Settled): VNode {
  const toIssue = previews.filter(({ wouldBeHeld }) => !wouldBeHeld);
  const largest = toIssue
    .map((preview) => ({ ...preview, size: changeOf(preview).abs().toNumber() }))
    .sort((a, b) => b.size - a.size)
    .slice(0, MAX_LISTED);
  const owed = sum(toIssue.map(({ amount, standing }) => new Decimal(amount).minus(standing ?? 0)));
  return (
    <>
      <Facts
        of={{
          'Documents to issue': numeral(issued),
          'Periods corrected': numeral(toIssue.filter(({ standing }) => standing !== null).length),
          'Owed by customers, SEK': signed(owed),
          'Held afterwards': numeral(held.length),
        }}
      />
      <Warnings
        of={warnings.map((warning) => (
          <Prose text={warning} />
        ))}
      />
      <Table
        empty="There is nothing to issue."
        label="What would be issued"
        rows={largest}
        columns={[
          ['Period', 'period'],
          ['Contract', ({ contract, reason }) => <span title={reason ?? undefined}>{contract}</span>, 'prose'],
          ...COMPARED,
          ['Change', (preview) => signed(changeOf(preview)), 'number'],
        ]}
      />
      {toIssue.length > MAX_LISTED && (
        <p class="quiet">
          These are the {MAX_LISTED} largest changes of {numeral(toIssue.length)}.
        </p>
      )}
    </>
  );
}

/** An issued document cannot be withdrawn, so a run can be started only once its dry run is on the screen. */
export function Run(options: SettleOptions): VNode {
  const dryRun = useLoad(api.preview, options);
  const settle = async (): Promise<string> => {
    const { issued, held } = await api.settle(options);
    return `${counted(issued, 'document')} issued, ${numeral(held.length)} held.`;
  };
  return (
    <Action
      title={`Settle ${options.contract ?? ''} through ${monthName(options.through)}`}
      verb={dryRun.value?.issued ? `Issue ${counted(dryRun.value.issued, 'document')}` : 'Run'}
      run={!dryRun.isBusy && dryRun.value && settle}
    >
      <p>This is a dry run, with VAT and the largest change first. An issued document can only be credited.</p>
      <Loaded from={dryRun}>{(settled) => <DryRun {...settled} />}</Loaded>
    </Action>
  );
}
