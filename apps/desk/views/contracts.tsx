import type { VNode } from 'preact';
import { dayAt, monthAt } from '#calendar';
import { type Contract, termsIn } from '#contracts/rules';
import { api } from '../api';
import { figure, NOTHING } from '../format';
import { href, type Parameters } from '../routing';
import { Badge, Heading } from '../ui/parts';
import { Pages, Table } from '../ui/table';

function stateOf({ cancelled, from, through }: Contract): VNode | false {
  const today = dayAt(Date.now());
  if (cancelled) return <Badge tone="bad">Cancelled</Badge>;
  if (from > today) return <Badge>Not begun</Badge>;
  return through !== undefined && through < today && <Badge>Ended</Badge>;
}

export function ContractsView({ search }: Parameters): VNode {
  const found = (
    <>
      Those that match “{search}”. <a href={href('contracts')}>Show all</a>
    </>
  );
  const noMatch = (
    <>
      No contract matches. Open it as a <a href={href('point', { id: search })}>metering point</a> without one, or as a{' '}
      <a href={href('document', { id: search })}>document</a>.
    </>
  );
  const none = (
    <>
      There are no contracts yet. Add them with <code>elnota contracts import FILE</code>.
    </>
  );
  return (
    <>
      <Heading title="Contracts" note={search && found} />
      <div class="panel">
        <Pages load={api.contracts} filter={{ search }} empty={search ? noMatch : none}>
          {(contracts) => (
            <Table
              label="Contracts"
              rows={contracts}
              columns={[
                [
                  'Contract',
                  ({ id, meteringPoint }) => <a href={href('point', { id: meteringPoint, contract: id })}>{id}</a>,
                ],
                [
                  'Customer',
                  ({ customer, customerDetails }) => (
                    <a href={href('customer', { id: customer })}>{customerDetails.name}</a>
                  ),
                  'prose',
                ],
                ['Metering point', ({ meteringPoint }) => meteringPoint],
                ['Tariff', ({ tariff }) => tariff],
                ['Subscribed kW', (contract) => figure(termsIn(contract, monthAt(Date.now())).subscribedKw), 'number'],
                ['From', ({ from }) => from],
                ['Through', ({ through }) => through ?? NOTHING],
                ['State', stateOf, 'acts'],
              ]}
            />
          )}
        </Pages>
      </div>
    </>
  );
}
