import type { VNode } from 'preact';
import { addMonths, earliest, monthAt, yearOf } from '#calendar';
import { periodFrom } from '#contracts/rules';
import type { ContractPeriod, ShownContract } from '#invoicing';
import { api } from '../../api';
import { numeral, signed } from '../../language/format';
import { t } from '../../language/language';
import { LABELS, lineName, nameOf } from '../../language/names';
import { href } from '../../routing';
import { ActionButton } from '../../ui/action';
import { Loaded, useLoad } from '../../ui/loading';
import { Badge, DocumentLink, Panel, Warnings } from '../../ui/parts';
import { Table } from '../../ui/table';
import { ClearedBadge, HoldBadge } from '../month-end/holds';
import { Run } from '../month-end/run';
import { AddLine, Dispute, Release, RemoveLine, Reopen, Unapprove, Unwaive } from './adjustments';

const WITHDRAW = t('Withdraw', 'Återta');

function Invoices({ period, invoices, credited, hold }: ContractPeriod): VNode {
  return (
    <div class="tools">
      {invoices.map((number) => (
        <DocumentLink number={number} />
      ))}
      {credited.map((number) => (
        <span>
          <DocumentLink number={number} /> <Badge>{t('Credited', 'Krediterad')}</Badge>
        </span>
      ))}
      {invoices.length + credited.length === 0 && <span class="quiet">{t('Not invoiced', 'Inte fakturerad')}</span>}
      {hold && (
        <a href={href('month-end', { period })}>
          <HoldBadge {...hold} />
        </a>
      )}
    </div>
  );
}

function Decisions({ contract, row }: { contract: ShownContract; row: ContractPeriod }): VNode {
  const { period, approved, stand, waived, manualLines } = row;
  const of = { contract: contract.id, period };
  return (
    <>
      {approved && (
        <div>
          <ClearedBadge cleared="approved" />{' '}
          <ActionButton label={WITHDRAW} on={period} opens={<Unapprove of={of} />} />
        </div>
      )}
      {stand && (
        <div class="quiet">
          {t('Correction not issued', 'Avstådd rättelse')}, {signed(stand.difference)}, {nameOf(stand.cause)}{' '}
          <ActionButton label={t('Reopen', 'Ompröva')} on={period} opens={<Reopen of={of} />} />
        </div>
      )}
      {waived.map((code) => {
        const name = lineName(code, contract.lineNames);
        return (
          <div class="quiet">
            {t('Waived', 'Efterskänkt')}: {name}{' '}
            <ActionButton
              label={WITHDRAW}
              on={`${name} ${period}`}
              opens={<Unwaive of={of} code={code} name={name} />}
            />
          </div>
        );
      })}
      {manualLines.map(({ line, description: name, amount, vatPercent }) => (
        <div class="quiet">
          {name}, {numeral(amount)} {t(`plus ${vatPercent} % VAT`, `plus ${vatPercent} % moms`)}{' '}
          <ActionButton
            label={t('Remove', 'Ta bort')}
            on={name}
            opens={<RemoveLine of={of} line={line} name={name} />}
          />
        </div>
      ))}
    </>
  );
}

const UNTOUCHED = { invoices: [], credited: [], approved: false, hold: null, stand: null, waived: [], manualLines: [] };

/** The year's periods. The period after the last settled one is included, because a line is most often added there. */
function periodsIn(year: number, contract: ShownContract): ContractPeriod[] {
  const last = contract.periods.findLast(({ invoices, hold }) => invoices.length > 0 || hold)?.period;
  const next = periodFrom(contract, last ? addMonths(last, 1) : `${year}-01`);
  const hasNext = next !== undefined && (!last || yearOf(last) === year || yearOf(next) === year);
  const own = contract.periods.filter(({ period }) => yearOf(period) === year || (hasNext && period === next));
  return !hasNext || own.some(({ period }) => period === next) ? own : [...own, { period: next, ...UNTOUCHED }];
}

/** What stands, waits or has been decided in each of a contract's periods. */
export function Billing({ contract, year }: { contract: string; year: number }): VNode {
  const shown = useLoad(api.contract, contract);
  const through = earliest(`${year}-12`, addMonths(monthAt(Date.now()), -1));
  const tools = shown.value && (
    <>
      {shown.value.dispute ? (
        <ActionButton label={t('Release…', 'Häv spärren…')} opens={<Release contract={contract} />} />
      ) : (
        <ActionButton label={t('Hold…', 'Spärra…')} opens={<Dispute contract={contract} />} />
      )}
      <ActionButton
        label={t('Settle…', 'Fakturera…')}
        forReaders={t('Dry run…', 'Provkör…')}
        opens={<Run contract={contract} through={through} />}
      />
    </>
  );
  const addLine = ({ period, invoices }: ContractPeriod): VNode => (
    <ActionButton
      label={t('Add line', 'Ny rad')}
      on={period}
      opens={<AddLine of={{ contract, period }} isInvoiced={invoices.length > 0} />}
    />
  );
  const title = t('Invoices', 'Fakturor');
  return (
    <Panel title={title} note={year} tools={tools}>
      <Loaded from={shown}>
        {(loaded) => (
          <>
            <Warnings of={[loaded.dispute && `${t('On hold', 'Spärrat')}: ${loaded.dispute}`]} />
            <Table
              label={title}
              rows={periodsIn(year, loaded)}
              empty={t(`Nothing has been settled for ${year}.`, `Inget har fakturerats för ${year}.`)}
              columns={[
                [LABELS.period, 'period'],
                [
                  t('Invoice', 'Faktura'),
                  (row) => [<Invoices {...row} />, <Decisions contract={loaded} row={row} />],
                  'prose',
                ],
                [LABELS.acts, addLine, 'actions'],
              ]}
            />
          </>
        )}
      </Loaded>
    </Panel>
  );
}
