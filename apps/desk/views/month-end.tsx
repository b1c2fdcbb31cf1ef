import type { ComponentChildren, VNode } from 'preact';
import { addMonths, normalTimeText } from '#calendar';
import type { CompanyMonth, MonthEnd } from '#desk';
import { api } from '../api';
import { counted, figure, monthName, sentence } from '../format';
import { amend, href, type Parameters } from '../routing';
import { ActButton } from '../ui/act';
import { Empty, Loaded, useLoad } from '../ui/loading';
import { Badge, Facts, Heading, Panel } from '../ui/parts';
import { Table } from '../ui/table';
import { Holds } from './holds';
import { Notices } from './notices';
import { Run } from './run';

function Figure({ name, value, children }: { name: string; value: string; children: ComponentChildren }): VNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd class="large">{value}</dd>
      <dd class="quiet">{children}</dd>
    </div>
  );
}

function Figures({ all, held }: MonthEnd): VNode {
  const waiting = held.find(({ reason }) => reason === 'needs-approval')?.count ?? 0;
  return (
    <dl class="panel figures">
      <Figure name="Billed, SEK with VAT" value={figure(all.total)}>
        {figure(all.net)} without VAT
      </Figure>
      <Figure name="Invoices issued" value={figure(all.invoices)}>
        and {counted(all.creditNotes, 'credit note')}
      </Figure>
      <Figure name="Held" value={figure(held.reduce((sum, { count }) => sum + count, 0))}>
        {held.length > 0 ? `${figure(waiting)} waiting for approval` : 'Nothing needs a person'}
      </Figure>
      <Figure name="Contracts due" value={figure(all.due)}>
        {all.due > 0 ? 'Waiting for the next run' : 'Nothing has changed since the last run'}
      </Figure>
    </dl>
  );
}

function Totals({ period, companies, all }: MonthEnd): VNode {
  const nameOf = ({ company, name }: CompanyMonth): ComponentChildren =>
    company ? <a href={href('documents', { period, company })}>{name}</a> : name;
  return (
    <Panel title="Totals by company" note="SEK, less credit notes">
      {companies.length === 0 ? (
        <Empty>Nothing is issued or due for {monthName(period)}.</Empty>
      ) : (
        <Table
          label="Totals by company"
          rows={companies}
          total={companies.length > 1 ? { ...all, company: '', name: 'All' } : undefined}
          columns={[
            ['Company', nameOf, 'prose'],
            ['Due', ({ due }) => figure(due), 'number'],
            ['Invoices', ({ invoices }) => figure(invoices), 'number'],
            ['Credit notes', ({ creditNotes }) => figure(creditNotes), 'number'],
            ['Net', ({ net }) => figure(net), 'number'],
            ['VAT', ({ vat }) => figure(vat), 'number'],
            ['Total', ({ total }) => figure(total), 'number'],
            ['To producers', ({ compensation }) => figure(compensation), 'number'],
          ]}
        />
      )}
    </Panel>
  );
}

function Ingestion({ period, readings }: MonthEnd): VNode {
  const { lastReceivedAt, points, pointsBefore, unfinishedImports } = readings;
  // A proxy may keep the probes to itself, so the rest is shown without them.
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
          'Records waiting in Kafka': health?.kafka && figure(health.kafka.lag),
          'Rejected since the start': health?.kafka && figure(health.kafka.rejected),
          [`Points read in ${monthName(period)}`]: figure(points),
          'Points read the month before': figure(pointsBefore),
          'Unfinished imports': figure(unfinishedImports.length),
        }}
      />
      {problems.map(([job, problem]) => (
        <p class="warning">
          {sentence(job)}: {problem}
        </p>
      ))}
      {unfinishedImports.map((name) => (
        <p class="warning">The import of {name} is running, or was cut off and must be run again.</p>
      ))}
    </Panel>
  );
}

export function MonthEndView({ period: asked }: Parameters): VNode {
  return (
    <Loaded from={useLoad(api.monthEnd, asked)}>
      {(overview) => {
        const { period, held, openNotices } = overview;
        const step = (months: number, name: string, sign: string): VNode => (
          <button aria-label={name} title={name} onClick={() => amend({ period: addMonths(asked ?? period, months) })}>
            {sign}
          </button>
        );
        return (
          <>
            <Heading
              title={`Month end, ${monthName(period)}`}
              tools={
                <>
                  <div class="choice">
                    {step(-1, 'Month before', '‹')}
                    {step(1, 'Month after', '›')}
                  </div>
                  <ActButton primary opens={<Run through={period} />}>
                    Run settlement…
                  </ActButton>
                </>
              }
            />
            <Figures {...overview} />
            <Holds through={period} counts={held} />
            <div class="columns wide-first">
              <Totals {...overview} />
              <Ingestion {...overview} />
            </div>
            <Panel
              title="Open notices"
              note={openNotices > 0 && figure(openNotices)}
              tools={<a href={href('notices')}>All notices</a>}
            >
              <Notices filter={{ open: true }} limit={5} />
            </Panel>
          </>
        );
      }}
    </Loaded>
  );
}
