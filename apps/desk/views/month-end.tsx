import type { ComponentChildren, VNode } from 'preact';
import { addMonths, normalTimeText } from '#calendar';
import type { CompanyMonth, MonthEnd } from '#desk';
import { api } from '../api';
import { counted, monthName, numeral, sentence } from '../format';
import { href, type Parameters, setParameters } from '../routing';
import { ActionButton } from '../ui/action';
import { Loaded, useLoad } from '../ui/loading';
import { Badge, Facts, Heading, IconButton, Panel, Warnings } from '../ui/parts';
import { Table } from '../ui/table';
import { Holds } from './holds';
import { Notices } from './notices';
import { Run } from './run';

function Stat({ name, value, children }: { name: string; value: string; children: ComponentChildren }): VNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd class="large">{value}</dd>
      <dd class="quiet">{children}</dd>
    </div>
  );
}

function Stats({ all, held }: MonthEnd): VNode {
  const waiting = held.find(({ reason }) => reason === 'needs-approval')?.count ?? 0;
  return (
    <dl class="panel stats">
      <Stat name="Billed, SEK with VAT" value={numeral(all.total)}>
        {numeral(all.net)} without VAT
      </Stat>
      <Stat name="Invoices issued" value={numeral(all.invoices)}>
        and {counted(all.creditNotes, 'credit note')}
      </Stat>
      <Stat name="Held" value={numeral(held.reduce((sum, { count }) => sum + count, 0))}>
        {held.length > 0 ? `${numeral(waiting)} waiting for approval` : 'Nothing needs a person'}
      </Stat>
      <Stat name="Contracts due" value={numeral(all.due)}>
        {all.due > 0 ? 'Waiting for the next run' : 'Nothing has changed since the last run'}
      </Stat>
    </dl>
  );
}

function Totals({ period, companies, all }: MonthEnd): VNode {
  const nameOf = ({ company, name }: CompanyMonth): ComponentChildren =>
    company ? <a href={href('documents', { period, company })}>{name}</a> : name;
  return (
    <Panel title="Totals by company" note="SEK, less credit notes">
      <Table
        empty={`Nothing is issued or due for ${monthName(period)}.`}
        label="Totals by company"
        rows={companies}
        total={companies.length > 1 ? { ...all, company: '', name: 'All' } : undefined}
        columns={[
          ['Company', nameOf, 'prose'],
          ['Due', 'due', 'number'],
          ['Invoices', 'invoices', 'number'],
          ['Credit notes', 'creditNotes', 'number'],
          ['Net', 'net', 'number'],
          ['VAT', 'vat', 'number'],
          ['Total', 'total', 'number'],
          ['To producers', 'compensation', 'number'],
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
  const service = problems.length > 0 ? <Badge tone="bad">Not ready</Badge> : <Badge tone="good">Ready</Badge>;
  return (
    <Panel title="Ingestion">
      <Facts
        kind="list"
        of={{
          Service: health ? service : <span class="quiet">{isBusy ? 'Asking…' : 'Unknown'}</span>,
          'Last readings received': lastReceivedAt ? normalTimeText(lastReceivedAt) : 'Never',
          'Records waiting in Kafka': health?.kafka && numeral(health.kafka.lag),
          'Rejected since the start': health?.kafka && numeral(health.kafka.rejected),
          [`Points read in ${monthName(period)}`]: numeral(points),
          'Points read the month before': numeral(pointsBefore),
          'Unfinished imports': numeral(unfinishedImports.length),
        }}
      />
      <Warnings of={problems.map(([job, problem]) => `${sentence(job)}: ${problem}`)} />
      <Warnings
        of={unfinishedImports.map((name) => `The import of ${name} is running, or was cut off and must be run again.`)}
      />
    </Panel>
  );
}

function Overview({ overview, asked }: { overview: MonthEnd; asked?: string }): VNode {
  const { period, held, openNotices } = overview;
  const step = (months: number) => () => setParameters({ period: addMonths(asked ?? period, months) });
  const tools = (
    <>
      <div class="choice">
        <IconButton name="Month before" icon="‹" onClick={step(-1)} />
        <IconButton name="Month after" icon="›" onClick={step(1)} />
      </div>
      <ActionButton label="Run settlement…" primary opens={<Run through={period} />} />
    </>
  );
  const allNotices = <a href={href('notices')}>All notices</a>;
  return (
    <>
      <Heading title={`Month end, ${monthName(period)}`} tools={tools} />
      <Stats {...overview} />
      <Holds through={period} counts={held} />
      <div class="columns wide-first">
        <Totals {...overview} />
        <Ingestion {...overview} />
      </div>
      <Panel title="Open notices" note={openNotices > 0 && numeral(openNotices)} tools={allNotices}>
        <Notices filter={{ open: true }} limit={5} />
      </Panel>
    </>
  );
}

export function MonthEndView({ period }: Parameters): VNode {
  return (
    <Loaded from={useLoad(api.monthEnd, period)}>{(loaded) => <Overview overview={loaded} asked={period} />}</Loaded>
  );
}
