/** Actions that take only a reason and a few fields. None of them issues anything: the next run does. */
import type { VNode } from 'preact';
import type { OfContract, OfPeriod } from '#invoicing/rules';
import { api } from '../api';
import { periodName } from '../format';
import { Action, Reason } from '../ui/action';

type Send = (fields: object) => Promise<unknown>;

interface AdjustmentProps {
  verb: string;
  /** What follows the verb in the title. */
  what: string;
  send: Send;
  children: VNode | VNode[];
}

function Adjustment({ verb, what, send, children }: AdjustmentProps): VNode {
  const run = (fields: object): Promise<string> => send(fields).then(() => 'Recorded. The next run goes by it.');
  return (
    <Action title={`${verb} ${what}`} verb={verb} run={run}>
      {children}
      <Reason />
    </Action>
  );
}

export function Dispute({ contract }: OfContract): VNode {
  return (
    <Adjustment verb="Hold" what={contract} send={(fields) => api.onContract(contract, 'hold', fields)}>
      <p>No invoice or correction is issued until the contract is released. What has been issued stands.</p>
    </Adjustment>
  );
}

export function Release({ contract }: OfContract): VNode {
  return (
    <Adjustment verb="Release" what={contract} send={(fields) => api.onContract(contract, 'release', fields)}>
      <p>The next run issues all that the dispute has held.</p>
    </Adjustment>
  );
}

export function Unwaive({ of, code }: { of: OfPeriod; code: string }): VNode {
  const send: Send = (fields) => api.onPeriod(of, 'unwaive', { ...fields, code });
  return (
    <Adjustment verb="Unwaive" what={`${code} on ${periodName(of)}`} send={send}>
      <p>The next run bills the line after all.</p>
    </Adjustment>
  );
}

export function AddLine({ of }: { of: OfPeriod }): VNode {
  return (
    <Adjustment verb="Add" what={`a line to ${periodName(of)}`} send={(fields) => api.onPeriod(of, 'lines', fields)}>
      <label class="field">
        Text on the invoice
        <input name="description" required maxLength={200} autocomplete="off" autofocus />
      </label>
      <div class="columns">
        <label class="field">
          SEK without VAT, with a minus to pay the customer
          <input name="amount" required pattern="-?\d+(\.\d\d?)?" title="Such as -1500.50" autocomplete="off" />
        </label>
        <label class="field">
          VAT
          <select name="vatPercent">
            {['25', '12', '6', '0'].map((percent) => (
              <option value={percent}>{percent} %</option>
            ))}
          </select>
        </label>
      </div>
    </Adjustment>
  );
}

export function RemoveLine({ of, line }: { of: OfPeriod; line: number }): VNode {
  const send: Send = (fields) => api.onPeriod(of, `lines/${line}/remove`, fields);
  return (
    <Adjustment verb="Remove" what={`a line from ${periodName(of)}`} send={send}>
      <p>If the period is invoiced already, the next run credits it and invoices it anew.</p>
    </Adjustment>
  );
}
