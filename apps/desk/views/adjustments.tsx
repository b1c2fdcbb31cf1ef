/** Acts that take only a reason and a few fields. None of them issues anything: the next run does. */
import type { VNode } from 'preact';
import type { OfContract, OfPeriod } from '#invoicing/rules';
import { api } from '../api';
import { named } from '../format';
import { Act, Reason } from '../ui/act';

interface ReasonedProps {
  title: string;
  verb: string;
  send: (fields: object) => Promise<unknown>;
  children: VNode | VNode[];
}

function Reasoned({ title, verb, send, children }: ReasonedProps): VNode {
  return (
    <Act title={title} verb={verb} run={(fields) => send(fields).then(() => 'Recorded. The next run goes by it.')}>
      {children}
      <Reason />
    </Act>
  );
}

export function Dispute({ contract }: OfContract): VNode {
  return (
    <Reasoned title={`Hold ${contract}`} verb="Hold" send={(fields) => api.onContract(contract, 'hold', fields)}>
      <p>No invoice or correction is issued until the contract is released. What has been issued stands.</p>
    </Reasoned>
  );
}

export function Release({ contract }: OfContract): VNode {
  return (
    <Reasoned
      title={`Release ${contract}`}
      verb="Release"
      send={(fields) => api.onContract(contract, 'release', fields)}
    >
      <p>The next run issues all that the dispute has held.</p>
    </Reasoned>
  );
}

export function Unwaive({ of, code }: { of: OfPeriod; code: string }): VNode {
  return (
    <Reasoned
      title={`Unwaive ${code} on ${named(of)}`}
      verb="Unwaive"
      send={(fields) => api.onPeriod(of, 'unwaive', { ...fields, code })}
    >
      <p>The next run bills the line after all.</p>
    </Reasoned>
  );
}

export function AddLine({ of }: { of: OfPeriod }): VNode {
  return (
    <Reasoned title={`Add a line to ${named(of)}`} verb="Add" send={(fields) => api.onPeriod(of, 'lines', fields)}>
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
    </Reasoned>
  );
}

export function RemoveLine({ of, line }: { of: OfPeriod; line: number }): VNode {
  return (
    <Reasoned
      title={`Remove a line from ${named(of)}`}
      verb="Remove"
      send={(fields) => api.onPeriod(of, `lines/${line}/remove`, fields)}
    >
      <p>If the period is invoiced already, the next run credits it and invoices it anew.</p>
    </Reasoned>
  );
}
