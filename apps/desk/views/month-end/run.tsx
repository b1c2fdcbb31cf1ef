import type { VNode } from 'preact';
import type { Settled, SettleOptions } from '#invoicing';
import type { Compared } from '#invoicing/rules';
import { api } from '../../api';
import { counted, monthName, numeral, SEK, signed } from '../../language/format';
import { t } from '../../language/language';
import { DOCUMENTS, LABELS } from '../../language/names';
import { href } from '../../routing';
import { Action } from '../../ui/action';
import { Loaded, useLoad } from '../../ui/loading';
import { asProse, Commas, DocumentLink, Facts, Warnings } from '../../ui/parts';
import { type Column, Table } from '../../ui/table';

const MAX_PREVIEWS = 100;
const MAX_NAMED = 8;

export const COMPARED: Column<Compared>[] = [
  [t('Last year', 'Förra året'), 'lastYear', 'number'],
  [t('Period before', 'Perioden före'), 'previous', 'number'],
  [t('Invoiced', 'Fakturerat'), 'standing', 'number'],
  [t('Now', 'Nu'), ({ amount }) => <b>{numeral(amount)}</b>, 'number'],
];

function DryRun({ issued, issuedOn, heldCount, corrected, owed = '0', warnings, previews = [] }: Settled): VNode {
  return (
    <>
      <Facts
        of={{
          [t('Documents to issue', 'Dokument att utfärda')]: numeral(issued),
          [t('Periods corrected', 'Perioder som rättas')]: numeral(corrected),
          [`${t('Owed by customers', 'Kunderna ska betala')}, ${SEK}`]: signed(owed),
          [t('Invoice date', 'Fakturadatum')]: issuedOn,
          [t('Held afterwards', 'Spärrade efteråt')]: numeral(heldCount),
        }}
      />
      <Warnings of={warnings.map(asProse)} />
      <Table
        empty={t('There is nothing to issue.', 'Det finns inget att utfärda.')}
        label={t('What would be issued', 'Det som skulle utfärdas')}
        rows={previews}
        columns={[
          [LABELS.period, 'period'],
          [LABELS.contract, 'contract', 'prose'],
          ...COMPARED,
          [t('Change', 'Ändring'), ({ change }) => signed(change), 'number'],
        ]}
      />
      {previews.length === MAX_PREVIEWS && (
        <p class="quiet">
          {t(`These are the ${MAX_PREVIEWS} largest changes.`, `Detta är de ${MAX_PREVIEWS} största ändringarna.`)}
        </p>
      )}
    </>
  );
}

function Issued({ issued, numbers, heldCount, warnings }: Settled): VNode {
  const named = numbers.slice(0, MAX_NAMED);
  const [more, held] = [numeral(issued - named.length), numeral(heldCount)];
  return (
    <>
      {counted(issued, DOCUMENTS)} {t('issued', issued === 1 ? 'utfärdat' : 'utfärdade')}
      {issued > 0 && ': '}
      <Commas
        of={named.map((number) => (
          <DocumentLink number={number} />
        ))}
      />
      {issued > named.length && t(` and ${more} more`, ` och ${more} till`)}. {t(`${held} held.`, `Spärrade: ${held}.`)}
      {warnings.map((warning) => (
        <p>{asProse(warning)}</p>
      ))}
    </>
  );
}

/** An issued document cannot be withdrawn, so a run is kept to the dry run that is on the screen. */
export function Run({ through, contract }: Pick<SettleOptions, 'through' | 'contract'>): VNode {
  const options = { through, contract, limit: 0 };
  const dryRun = useLoad(api.preview, { ...options, largest: MAX_PREVIEWS });
  const { plan, issued = 0 } = dryRun.fresh ?? {};
  const [whose, month] = [contract ? `${contract} ` : '', monthName(through)];
  const maybeDone = (
    <>
      {t('Your first attempt may have issued the documents.', 'Ditt första försök kan ha utfärdat dokumenten.')}{' '}
      <a href={href('documents', { period: through })}>{t('See what is issued', 'Se vad som är utfärdat')}</a>
    </>
  );
  return (
    <Action
      title={t(`Settle ${whose}through ${month}`, `Fakturera ${whose}till och med ${month}`)}
      verb={issued > 0 ? `${t('Issue', 'Utfärda')} ${counted(issued, DOCUMENTS)}` : t('Run', 'Kör')}
      maybeDone={maybeDone}
      run={plan !== undefined && (async () => <Issued {...await api.settle({ ...options, plan })} />)}
    >
      <p>
        {t(
          'This is a dry run, with VAT and the largest change first. An issued document can only be credited.',
          'Detta är en provkörning, med moms och den största ändringen först. Ett utfärdat dokument kan bara krediteras.',
        )}
      </p>
      <Loaded from={dryRun}>{(settled) => <DryRun {...settled} />}</Loaded>
    </Action>
  );
}
