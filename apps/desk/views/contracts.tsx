import type { VNode } from 'preact';
import { dayAt, monthAt } from '#calendar';
import { type Contract, stintAt, termsIn } from '#contracts/rules';
import type { Found } from '#desk';
import type { Document } from '#invoicing/rules';
import { api } from '../api';
import { kronor, numeral } from '../language/format';
import { t } from '../language/language';
import { customerOf, kindName, LABELS } from '../language/names';
import { href, type Parameters } from '../routing';
import { Loaded, useLoad } from '../ui/loading';
import { Badge, ContractLink, Heading } from '../ui/parts';
import { PagedTable } from '../ui/table';

function stateOf({ cancelled, from, through }: Contract): VNode | false {
  const today = dayAt(Date.now());
  if (cancelled) return <Badge tone="bad">{t('Cancelled', 'Makulerat')}</Badge>;
  if (from > today) return <Badge>{t('Not begun', 'Inte påbörjat')}</Badge>;
  return through !== undefined && through < today && <Badge>{t('Ended', 'Avslutat')}</Badge>;
}

function termsOf(contract: Contract): VNode {
  const month = monthAt(Date.now());
  const { subscribedKw } = termsIn(contract, month);
  return (
    <>
      {stintAt(contract, month).tariff} {subscribedKw && <p class="quiet">{numeral(subscribedKw)} kW</p>}
    </>
  );
}

type Hits = Omit<Found, 'documents'> & { documents: Document[] };

/** Several companies may have the same OCR reference, so each document is shown with its customer and amount. */
async function lookUp(text: string): Promise<Hits> {
  const found = await api.lookUp(text);
  return { ...found, documents: await Promise.all(found.documents.map(api.document)) };
}

function hitsOf({ documents, statements, meters, points }: Hits): VNode | false {
  const hits = [
    ...documents.map((one) => [
      href('document', { id: one.number }),
      `${kindName(one)} ${one.number}, ${customerOf(one)}, ${kronor(one.total)}`,
    ]),
    ...statements.map((id) => [href('statement', { id }), `${t('Statement', 'Samlingsfaktura')} ${id}`]),
    ...meters.map(({ meter, meteringPoint: id }) => [
      href('point', { id }),
      `${LABELS.meter} ${meter} ${t('at', 'på')} ${id}`,
    ]),
    ...points.map((id) => [href('point', { id }), `${LABELS.point} ${id}`]),
  ];
  return (
    hits.length > 0 && (
      <ul class="panel hits">
        {hits.map(([address, name]) => (
          <li>
            <a href={address}>{name}</a>
          </li>
        ))}
      </ul>
    )
  );
}

function LookedUp({ search }: { search: string }): VNode {
  return <Loaded from={useLoad(lookUp, search)}>{hitsOf}</Loaded>;
}

export function ContractsView({ search }: Parameters): VNode {
  const title = t('Contracts', 'Avtal');
  const all = <a href={href('contracts')}>{t('Show all contracts', 'Visa alla avtal')}</a>;
  return (
    <>
      <Heading title={search ? t(`Search for “${search}”`, `Sökning efter ”${search}”`) : title} note={search && all} />
      {search && <LookedUp search={search} />}
      <div class="panel">
        <PagedTable
          label={title}
          load={api.contracts}
          filter={{ search }}
          empty={
            search
              ? t('No contract matches.', 'Inget avtal matchar.')
              : t('There are no contracts yet.', 'Det finns inga avtal ännu.')
          }
          columns={[
            [
              LABELS.contract,
              ({ id, meteringPoint }) => [
                <ContractLink contract={id} meteringPoint={meteringPoint} />,
                <p class="quiet">{meteringPoint}</p>,
              ],
            ],
            [
              LABELS.customer,
              (row) => [
                <a href={href('customer', { id: row.customer })}>{row.customerDetails.name}</a>,
                ' ',
                stateOf(row),
              ],
              'prose',
            ],
            [LABELS.tariff, termsOf],
            [t('Runs', 'Gäller'), ({ from, through }) => [`${from} –`, <p>{through}</p>]],
          ]}
        />
      </div>
    </>
  );
}
