import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Explained } from '#audit';
import type { Document, ShownLine } from '#invoicing/rules';
import { api } from '../../api';
import { numeral, SEK, shortMonth, shortTime } from '../../language/format';
import { t } from '../../language/language';
import { LABELS, lineName, type Names } from '../../language/names';
import { ActionButton } from '../../ui/action';
import { Loaded, useLoad } from '../../ui/loading';
import { asProse, Badge, Facts, Panel, Warnings } from '../../ui/parts';
import { Table } from '../../ui/table';
import { isWaivable, Waive } from '../month-end/remedies';
import { by, Explanation, hourHref } from './explanation';

type Row = ShownLine & { readonly index: number; readonly isOpen: boolean };

function Agreement({ agreement: { verdict } }: Explained): VNode {
  if (verdict === 'agrees')
    return (
      <Badge tone="good">
        {t('Worked out again from its inputs, and agrees', 'Omräknad från sitt underlag, och stämmer')}
      </Badge>
    );
  return verdict === 'differs' ? (
    <Badge tone="bad">{t('Differs from what its inputs give', 'Avviker från vad underlaget ger')}</Badge>
  ) : (
    <Badge tone="wait">
      {t('Issued by another version of the calculation', 'Utfärdad med en annan beräkningsversion')}
    </Badge>
  );
}

function quantityOf({ quantity, unit, days }: ShownLine): string {
  if (days === undefined) return `${numeral(quantity)} ${unit}`;
  return `${numeral(days * Number(quantity))} ${days === 1 ? 'dag' : 'dagar'}`;
}

function Sums({ net, vatRates, total }: Document): VNode {
  return (
    <Facts
      kind="list"
      of={{
        [LABELS.net]: numeral(net),
        ...Object.fromEntries(vatRates.map(({ percent, vat }) => [`${LABELS.vat} ${percent} %`, numeral(vat)])),
        [LABELS.total]: <b>{numeral(total)}</b>,
      }}
    />
  );
}

export function Lines({ document, stands, names }: { document: Document; stands: boolean; names: Names }): VNode {
  const { lines, vatRates } = document;
  const explained = useLoad(api.explanation, document.number);
  const [open, setOpen] = useState<number[]>([]);
  const toggle = (index: number): void =>
    setOpen(open.includes(index) ? open.filter((one) => one !== index) : [...open, index]);
  const opener = ({ description, index, isOpen }: Row): VNode => (
    <button class="opener" aria-expanded={isOpen} onClick={() => toggle(index)}>
      {description}
    </button>
  );
  const decidedBy = ({ hours: [first, ...more] = [] }: Row): VNode | undefined =>
    first && (
      <>
        <a href={hourHref(document, first)}>{shortTime(first.at)}</a>
        {more.length > 0 && <span class="quiet">{t(` and ${more.length} more`, ` och ${more.length} till`)}</span>}
      </>
    );
  const explanation = ({ code, index, isOpen }: Row): VNode | false =>
    isOpen && (
      <Loaded from={explained}>
        {({ lines: { [index]: line } }) => (
          <>
            {line?.code === code ? (
              <Explanation line={line} of={document} names={names} />
            ) : (
              t('Its inputs give no such line today.', 'Underlaget ger ingen sådan rad i dag.')
            )}
            {stands && isWaivable(code) && (
              <ActionButton
                label={t('Waive this line', 'Efterskänk raden')}
                opens={<Waive of={document} code={code} names={names} />}
              />
            )}
          </>
        )}
      </Loaded>
    );
  const title = t('Lines', 'Rader');
  return (
    <Panel
      title={title}
      note={t('Open a line to see how it was worked out.', 'Öppna en rad för att se hur den räknades fram.')}
      tools={explained.value && <Agreement {...explained.value} />}
    >
      <Warnings of={explained.value?.agreement.differences.map(asProse) ?? []} />
      <Table<Row>
        label={title}
        rows={lines.map((line, index): Row => ({ ...line, index, isOpen: open.includes(index) }))}
        below={explanation}
        columns={[
          [LABELS.line, opener, 'prose'],
          lines.some(({ month }) => month !== document.period) && [LABELS.month, ({ month }) => shortMonth(month)],
          [t('Deciding hour', 'Avgörande timme'), decidedBy],
          [t('Quantity', 'Antal'), quantityOf, 'number'],
          [t('Price', 'Pris'), 'unitPrice', 'number'],
          vatRates.length > 1 && [LABELS.vat, ({ vatPercent }) => `${vatPercent} %`, 'number'],
          [`${t('Amount', 'Belopp')}, ${SEK}`, 'amount', 'number'],
        ]}
      />
      <div class="sums">
        <div class="quiet">
          {explained.value?.waived.map((waiver) => (
            <p>{`${lineName(waiver.code, names)} ${t('was waived', 'efterskänktes')} ${by(waiver)}: ${waiver.reason}`}</p>
          ))}
        </div>
        <Sums {...document} />
      </div>
    </Panel>
  );
}
