/** The actions that end a hold. Each shows what it would lead to, and leaves the issuing to the next run. */
import type { VNode } from 'preact';
import { firstDayOf, january, lastDayOf } from '#calendar';
import type { NamedHold } from '#desk';
import type { HeldInvoice } from '#invoicing';
import type { OfPeriod, Preview } from '#invoicing/rules';
import { api } from '../api';
import { CHANNEL_NAMES, counted, numeral, periodName, sentence, shortTime } from '../format';
import { Action, type Fields, Reason } from '../ui/action';
import { Empty, Loaded, useLoad } from '../ui/loading';
import { Table } from '../ui/table';
import { COMPARED } from './run';

/** What a run would make of the period now. */
async function dryRunOf({ contract, period }: OfPeriod): Promise<{ preview?: Preview; waiting?: HeldInvoice }> {
  const { previews, held } = await api.preview({ through: period, contract });
  return {
    preview: previews?.find((preview) => preview.period === period),
    waiting: held.find((hold) => hold.period === period && hold.reason === 'needs-approval'),
  };
}

/** The amount that was on the screen goes with the approval, so one that has changed since is refused. */
async function approve(holds: readonly HeldInvoice[], reason?: string): Promise<string> {
  if (holds.length === 0) throw new Error('None is ticked.');
  const approvals = holds.map(({ contract, period, owed }) => ({ contract, period, owed }));
  await api.approve(approvals, reason);
  return `${counted(holds.length, 'invoice')} approved, for the next run to issue.`;
}

/** The list that it was opened from may be old, so the lines and the amount to approve both come from a new dry run. */
export function Approve({ hold }: { hold: NamedHold }): VNode {
  const dryRun = useLoad(dryRunOf, hold);
  const offered = dryRun.isBusy ? undefined : dryRun.value?.waiting;
  return (
    <Action
      title={`Approve ${periodName(hold)}`}
      verb={offered ? `Approve ${numeral(offered.owed)} SEK` : 'Approve'}
      run={offered && (({ reason }) => approve([offered], reason))}
    >
      <Loaded from={dryRun}>
        {({ preview, waiting }) =>
          preview && waiting ? (
            <>
              <p>
                {hold.customerName}: {waiting.detail}.
              </p>
              <Table
                label="Lines"
                rows={preview.lines ?? []}
                total={{ ...preview, code: 'With VAT' }}
                columns={[['Line', 'code', 'prose'], ...COMPARED]}
              />
            </>
          ) : (
            <Empty>It no longer waits for approval.</Empty>
          )
        }
      </Loaded>
      <Reason optional />
    </Action>
  );
}

export function ApproveMany({ holds }: { holds: NamedHold[] }): VNode {
  const keyOf = ({ contract, period }: OfPeriod): string => `${contract} ${period}`;
  const ticked = (fields: Fields): NamedHold[] => holds.filter((hold) => fields[keyOf(hold)]);
  return (
    <Action
      title="Approve several"
      verb="Approve those ticked"
      run={(fields) => approve(ticked(fields), fields.reason)}
    >
      <Table
        label="Waiting for approval"
        rows={holds}
        columns={[
          [
            'Approve',
            (hold) => <input type="checkbox" name={keyOf(hold)} aria-label={periodName(hold)} defaultChecked />,
          ],
          ['Period', 'period'],
          ['Contract', 'contract'],
          ['Why', ({ detail }) => sentence(detail), 'prose'],
          ['SEK with VAT', 'owed', 'number'],
        ]}
      />
      <Reason optional />
    </Action>
  );
}

async function waivableLines(of: OfPeriod): Promise<NonNullable<Preview['lines']>> {
  const { preview } = await dryRunOf(of);
  return preview?.lines?.filter(({ code, amount }) => code !== 'energy-tax' && amount !== '0.00') ?? [];
}

/** Without a code, the user chooses among the lines that a run would bill. */
export function Waive({ of, code }: { of: OfPeriod; code?: string }): VNode {
  const lines = useLoad(async () => (code ? [] : waivableLines(of)));
  const waive = async (fields: Fields): Promise<string> => {
    await api.onPeriod(of, 'waive', { code, ...fields });
    return `Waived. The next run leaves ${code ?? fields.code ?? ''} out.`;
  };
  return (
    <Action title={`Waive ${code ?? 'a line'} on ${periodName(of)}`} verb="Waive" run={!lines.isBusy && waive}>
      <p>The next run leaves the line out. If the period is invoiced already, it is credited and invoiced anew.</p>
      {!code && (
        <Loaded from={lines}>
          {(all) => (
            <label class="field">
              Line
              <select name="code" required>
                <option value="">Choose a line</option>
                {all.map((line) => (
                  <option value={line.code}>
                    {line.code}, {numeral(line.amount)} SEK
                  </option>
                ))}
              </select>
            </label>
          )}
        </Loaded>
      )}
      <Reason />
      <label class="field">
        <span>
          Text for the customer <span class="quiet">optional, printed if an invoice is corrected</span>
        </span>
        <input name="text" maxLength={200} autocomplete="off" />
      </label>
    </Action>
  );
}

export function Estimate({ point, period }: { point: string; period: string }): VNode {
  // A year's last invoice needs all of the year's hours, so the gap that holds one may lie in an earlier month.
  const request = { point, from: firstDayOf(january(period)), through: lastDayOf(period) };
  const dryRun = useLoad(api.estimate, { ...request, dryRun: true });
  const fill = async (): Promise<string> =>
    `${counted((await api.estimate(request)).filledGaps, 'gap')} filled with estimates, for the next run to bill.`;
  return (
    <Action
      title={`Estimate readings at ${point}`}
      verb="Store the estimates"
      run={Boolean(dryRun.value?.filledGaps) && fill}
    >
      <p>An estimate counts until a real value comes. Where it decides a peak, the invoice waits for approval.</p>
      <Loaded from={dryRun}>
        {({ filled, skipped }) => (
          <Table
            empty="Nothing is missing any longer. The next run sees that."
            label="Gaps"
            rows={[...filled, ...skipped]}
            columns={[
              ['Channel', ({ channel }) => CHANNEL_NAMES[channel]],
              ['From', ({ from }) => shortTime(from)],
              ['Until', ({ until }) => shortTime(until)],
              ['Method', (gap) => ('cause' in gap ? `Not filled: ${gap.cause}` : gap.methods.join(', ')), 'prose'],
              ['kWh or kVArh', (gap) => numeral('energy' in gap ? gap.energy : null), 'number'],
            ]}
          />
        )}
      </Loaded>
    </Action>
  );
}
