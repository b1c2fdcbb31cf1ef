import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type uPlot from 'uplot';
import type { Advice as Advised } from '#advice';
import type { Choice, Curve } from '#advice/rules';
import { Decimal, unique } from '#basics';
import { api } from '../api';
import { NOTHING, numeral, sentence } from '../format';
import { axis, Chart, colour, Legend } from '../ui/chart';
import { Empty, Loaded, useLoad } from '../ui/loading';
import { Panel, Warnings } from '../ui/parts';
import { Table } from '../ui/table';

interface Option {
  readonly name: string;
  readonly saving?: string;
}

function termsText({ terms: { subscribedKw, subscribedWinterKw } }: Choice): string {
  return `${numeral(subscribedKw)} kW${subscribedWinterKw ? ` and ${numeral(subscribedWinterKw)} kW in winter` : ''}`;
}

function optionsOf({ current, bestWholeKw, bestWithoutWarning, reactive, shaving }: Advised): Option[] {
  const subscribing = (choice: Choice | null, why: string): Option[] =>
    choice ? [{ ...choice, name: `Subscribe to ${termsText(choice)}, ${why}` }] : [];
  return [
    { name: bestWholeKw ? `As it is, on ${termsText(current)}` : 'As it is' },
    ...subscribing(bestWholeKw, 'the cheapest'),
    ...subscribing(bestWithoutWarning, 'to avoid repeated overruns'),
    ...(reactive
      ? [{ name: `Compensate ${numeral(reactive.kvar, 1)} kVAr of reactive power`, saving: reactive.saving }]
      : []),
    ...shaving
      .filter(({ saving }) => Number(saving) > 0)
      .map(({ hours, per, cutKw, saving }) => ({
        name: `Cut ${per === 'year' ? 'the year’s' : 'each month’s'} top ${hours > 1 ? `${hours} hours` : 'hour'}, by up to ${numeral(cutKw, 1)} kW`,
        saving,
      })),
  ];
}

function costOptions(label: string): Omit<uPlot.Options, 'width'> {
  const dot = (name: string): uPlot.Series => ({
    points: { show: true, size: 11, fill: colour(name), stroke: colour('paper') },
  });
  const values: uPlot.Axis['values'] = (_, ticks) => ticks.map((tick) => numeral(tick));
  return {
    height: 250,
    padding: [8, 24, 0, 0],
    scales: { x: { time: false } },
    axes: [axis({ label, labelSize: 18, size: 28, values }), axis({ size: 84, values })],
    series: [{}, { stroke: colour('accent'), width: 2, points: { show: false } }, dot('ink'), dot('good')],
    cursor: { show: false },
  };
}

function CostCurve({ curve, advice: { current, best, curves } }: { curve: Curve; advice: Advised }): VNode {
  const { parameter, points } = curve;
  const label = parameter === 'subscribedKw' ? 'Subscription, kW' : 'Winter subscription, kW';
  const data = useMemo((): uPlot.AlignedData => {
    const at = (choice: Choice | null): (number | null)[] =>
      points.map(({ kw, total }) => (kw === choice?.terms[parameter] ? Number(total) : null));
    return [points.map(({ kw }) => Number(kw)), points.map(({ total }) => Number(total)), at(current), at(best)];
  }, [curve]);
  return (
    <figure class="cost" aria-label={`The year’s cost by ${label}`}>
      <Chart options={() => costOptions(label)} data={data} />
      <Legend
        of={{
          hours: `The year’s cost${curves.length > 1 ? ', with the other at its best' : ', SEK'}`,
          now: `Now, ${numeral(current.terms[parameter])} kW`,
          cheapest: `Cheapest, ${numeral(best?.terms[parameter])} kW`,
        }}
      />
    </figure>
  );
}

function AdviceBody(advice: Advised): VNode {
  const { current, bestWholeKw, curves, warnings } = advice;
  const options = optionsOf(advice);
  const risks = [current, bestWholeKw].flatMap((choice) =>
    choice?.warning ? `At ${termsText(choice)}: ${choice.warning}.` : [],
  );
  return (
    <>
      <Warnings of={unique([...warnings, ...risks]).map(sentence)} />
      <div class={curves.length > 0 ? 'columns' : ''}>
        <Table
          label="Advice"
          rows={options}
          columns={[
            ['Each on its own', 'name', 'prose'],
            ['Cost', ({ saving = 0 }) => numeral(new Decimal(current.total).minus(saving), 2), 'number'],
            ['Would have saved', ({ saving }) => (saving ? <b>{numeral(saving)}</b> : NOTHING), 'number'],
          ]}
        />
        <div>
          {curves.map((curve) => (
            <CostCurve key={curve.parameter} curve={curve} advice={advice} />
          ))}
        </div>
      </div>
      {options.length === 1 && <Empty>On this tariff, no subscription or lower peak would have saved anything.</Empty>}
    </>
  );
}

function LoadedAdvice({ contract, year }: { contract: string; year: number }): VNode {
  return <Loaded from={useLoad(api.advice, contract, year)}>{(advice) => <AdviceBody {...advice} />}</Loaded>;
}

/** Advice rates the year many times, which keeps the service busy for a moment, so it is loaded only on request. */
export function Advice({ contract, year }: { contract: string; year: number }): VNode {
  const [isAsked, setAsked] = useState(false);
  const toggle = (
    <button aria-expanded={isAsked} onClick={() => setAsked(!isAsked)}>
      {isAsked ? 'Hide the advice' : 'Work out the advice'}
    </button>
  );
  return (
    <Panel title="Advice" note={`What would have made ${year} cheaper, in SEK without VAT`} tools={toggle}>
      {isAsked && <LoadedAdvice contract={contract} year={year} />}
    </Panel>
  );
}
