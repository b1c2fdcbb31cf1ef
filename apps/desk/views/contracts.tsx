import type { VNode } from 'preact';
import { dayAt, monthAt } from '#calendar';
import { type Contract, termsIn } from '#contracts/rules';
import { api } from '../api';
import { NOTHING, numeral } from '../format';
import { href, type Parameters } from '../routing';
import { Badge, ContractLink, Heading } from '../ui/parts';
import { PagedTable } from '../ui/table';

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
        <PagedTable
          label="Contracts"
          load={api.contracts}
          filter={{ search }}
          empty={search ? noMatch : none}
          columns={[
            ['Contract', ({ id, meteringPoint }) => <ContractLink contract={id} meteringPoint={meteringPoint} />],
            [
              'Customer',
              (row) => <a href={href('customer', { id: row.customer })}>{row.customerDetails.name}</a>,
              'prose',
            ],
            ['Metering point', 'meteringPoint'],
            ['Tariff', 'tariff'],
            ['Subscribed kW', (contract) => numeral(termsIn(contract, monthAt(Date.now())).subscribedKw), 'number'],
            ['From', 'from'],
            ['Through', ({ through }) => through ?? NOTHING],
            ['State', stateOf, 'actions'],
          ]}
        />
      </div>
    </>
  );
}
