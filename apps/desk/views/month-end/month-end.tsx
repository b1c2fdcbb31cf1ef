import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { addMonths, normalTimeText } from '#calendar';
import type { CompanyMonth, MonthEnd } from '#desk';
import { api } from '../../api';
import { counted, monthName, numeral, sentence } from '../../language/format';
import { t } from '../../language/language';
import { LABELS } from '../../language/names';
import { href, type Parameters, setFilter } from '../../routing';
import { dialog, outcome, reload } from '../../state';
import { ActionButton } from '../../ui/action';
import { Loaded, useLoad } from '../../ui/loading';
import { Badge, Facts, Heading, IconButton, Panel, Warnings } from '../../ui/parts';
import { Table } from '../../ui/table';
import { Notices } from '../notices';
import { Holds } from './holds';
import { Run } from './run';

const WATCH_EVERY_MS = 15_000;

/** Reloads the screen when someone else has issued or decided something. It leaves an open dialog alone. */
function useWatch(shown: MonthEnd | undefined): void {
  useEffect(() => {
    const gist = ({ all, held }: MonthEnd): string => JSON.stringify([all.invoices, all.creditNotes, held]);
    let isWanted = true;
    const look = async (): Promise<void> => {
      const now = shown && !document.hidden && (await api.monthEnd(shown.period).catch(() => undefined));
      if (!now || !isWanted || dialog.value || gist(now) === gist(shown)) return;
      outcome.set(t('The figures have changed, and are loaded again.', 'Siffrorna har ändrats och hämtas på nytt.'));
      reload();
    };
    const onChance = (): void => void look();
    const timer = setInterval(onChance, WATCH_EVERY_MS);
    addEventListener('focus', onChance);
    return () => {
      isWanted = false;
      clearInterval(timer);
      removeEventListener('focus', onChance);
    };
  }, [shown]);
}

function Stat({ name, value, children }: { name: string; value: string | number; children: string }): VNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd class="large">{numeral(value)}</dd>
      <dd class="quiet">{children}</dd>
    </div>
  );
}

function Stats({ all, held }: MonthEnd): VNode {
  const waiting = numeral(held.find(({ reason }) => reason === 'needs-approval')?.count ?? 0);
  const creditNotes = counted(all.creditNotes, t(['credit note', 'credit notes'], ['kreditfaktura', 'kreditfakturor']));
  return (
    <dl class="panel stats">
      <Stat name={t('Billed, SEK with VAT', 'Fakturerat, kr med moms')} value={all.total}>
        {`${numeral(all.net)} ${t('without VAT', 'utan moms')}`}
      </Stat>
      <Stat name={t('Invoices issued', 'Utfärdade fakturor')} value={all.invoices}>
        {`${t('and', 'och')} ${creditNotes}`}
      </Stat>
      <Stat name={t('Held', 'Spärrade')} value={held.reduce((sum, { count }) => sum + count, 0)}>
        {held.length > 0
          ? t(`${waiting} waiting for approval`, `${waiting} väntar på attest`)
          : t('Nothing needs a person', 'Inget kräver åtgärd')}
      </Stat>
      <Stat name={t('Contracts due', 'Avtal att fakturera')} value={all.due}>
        {all.due > 0
          ? t('Waiting for the next run', 'Väntar på nästa körning')
          : t('Nothing has changed since the last run', 'Inget har ändrats sedan förra körningen')}
      </Stat>
    </dl>
  );
}

function Totals({ period, companies, all }: MonthEnd): VNode {
  const nameOf = ({ company, name }: CompanyMonth): ComponentChildren =>
    company ? <a href={href('documents', { period, company })}>{name}</a> : name;
  const [title, month] = [t('Totals by company', 'Summor per nätföretag'), monthName(period)];
  return (
    <Panel title={title} note={t('SEK, less credit notes', 'Kr, efter kreditfakturor')}>
      <Table
        empty={t(`Nothing is issued or due for ${month}.`, `Inget är utfärdat eller ska faktureras för ${month}.`)}
        label={title}
        rows={companies}
        total={companies.length > 1 ? { ...all, company: '', name: t('All', 'Alla') } : undefined}
        columns={[
          [t('Company', 'Nätföretag'), nameOf, 'prose'],
          [t('Due', 'Väntar'), 'due', 'number'],
          [t('Invoices', 'Fakturor'), 'invoices', 'number'],
          [t('Credit notes', 'Kredit\u00adfakturor'), 'creditNotes', 'number'],
          [LABELS.net, 'net', 'number'],
          [t('With VAT', 'Med moms'), 'total', 'number'],
          [t('To producers', 'Till produ\u00adcenter'), 'compensation', 'number'],
        ]}
      />
    </Panel>
  );
}

function Ingestion({ period, readings }: MonthEnd): VNode {
  const { lastReceivedAt, points, pointsBefore, unfinishedImports } = readings;
  // A proxy may not pass on the health routes, so the rest is shown without them.
  const { value: health, isBusy } = useLoad(api.health);
  const problems = Object.entries(health?.problems ?? {});
  const service =
    problems.length > 0 ? (
      <Badge tone="bad">{t('Not ready', 'Inte redo')}</Badge>
    ) : (
      <Badge tone="good">{t('Ready', 'Redo')}</Badge>
    );
  const unknown = <span class="quiet">{isBusy ? t('Asking…', 'Frågar…') : t('Unknown', 'Okänt')}</span>;
  const unfinished = (name: string): string =>
    t(
      `The import of ${name} is running, or was cut off and must be run again.`,
      `Importen av ${name} pågår, eller avbröts och måste köras igen.`,
    );
  return (
    <Panel title={t('Ingestion', 'Insamling')}>
      <Facts
        kind="list"
        of={{
          [t('Service', 'Tjänsten')]: health ? service : unknown,
          [t('Last readings received', 'Senaste mätvärden')]: lastReceivedAt
            ? normalTimeText(lastReceivedAt)
            : t('Never', 'Aldrig'),
          [t('Records waiting in Kafka', 'Poster som väntar i Kafka')]: health?.kafka && numeral(health.kafka.lag),
          [t('Rejected since the start', 'Avvisade sedan starten')]: health?.kafka && numeral(health.kafka.rejected),
          [`${t('Points read in', 'Avlästa punkter i')} ${monthName(period)}`]: numeral(points),
          [t('Points read the month before', 'Avlästa punkter månaden före')]: numeral(pointsBefore),
          [t('Unfinished imports', 'Oavslutade importer')]: numeral(unfinishedImports.length),
        }}
      />
      <Warnings
        of={problems.map(([worker, problem]) => (
          <span lang="en">{`${sentence(worker)}: ${problem}`}</span>
        ))}
      />
      <Warnings of={unfinishedImports.map(unfinished)} />
    </Panel>
  );
}

function Overview({ overview, asked }: { overview: MonthEnd; asked: Parameters }): VNode {
  const { period, held, openNotices } = overview;
  const step = (months: number) => () => setFilter({ period: addMonths(asked.period || period, months) });
  const tools = (
    <>
      <div class="choice">
        <IconButton name={t('Month before', 'Månaden före')} icon="‹" onClick={step(-1)} />
        <IconButton name={t('Month after', 'Månaden efter')} icon="›" onClick={step(1)} />
      </div>
      <ActionButton
        label={t('Run settlement…', 'Kör fakturering…')}
        forReaders={t('Dry run…', 'Provkör…')}
        primary
        opens={<Run through={period} />}
      />
    </>
  );
  const allNotices = <a href={href('notices', { show: 'all' })}>{t('All notices', 'Alla aviseringar')}</a>;
  return (
    <>
      <Heading title={`${t('Month end', 'Månadsavslut')}, ${monthName(period)}`} tools={tools} />
      <Stats {...overview} />
      <Holds through={period} counts={held} chosen={asked.reason} />
      <div class="columns wide-first">
        <Totals {...overview} />
        <Ingestion {...overview} />
      </div>
      <Panel
        title={t('Open notices', 'Öppna aviseringar')}
        note={openNotices > 0 && numeral(openNotices)}
        tools={allNotices}
      >
        <Notices filter={{ open: true }} limit={5} parameter="notices" />
      </Panel>
    </>
  );
}

export function MonthEndView(asked: Parameters): VNode {
  const overview = useLoad(api.monthEnd, asked.period);
  useWatch(overview.fresh);
  return <Loaded from={overview}>{(loaded) => <Overview overview={loaded} asked={asked} />}</Loaded>;
}
