import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type uPlot from 'uplot';
import type { Advice as Advised } from '#advice';
import type { Choice, Curve } from '#advice/rules';
import { Decimal } from '#basics';
import { api } from '../../api';
import { monthName, NOTHING, numeral, SEK } from '../../language/format';
import { t } from '../../language/language';
import { LABELS } from '../../language/names';
import { type Parameters, setParameters } from '../../routing';
import { axis, Chart, colour, Legend } from '../../ui/chart';
import { Empty, Loaded, useLoad } from '../../ui/loading';
import { asProse, Panel, Select, Warnings } from '../../ui/parts';
import { Table } from '../../ui/table';

interface Option {
  readonly name: string;
  readonly saving?: string;
}

function termsText({ terms: { subscribedKw, subscribedWinterKw: winter } }: Choice): string {
  const inWinter = t(` and ${numeral(winter)} kW in winter`, ` och ${numeral(winter)} kW vintertid`);
  return `${numeral(subscribedKw)} kW${winter ? inWinter : ''}`;
}

function shavingText({ hours, per, cutKw }: Advised['shaving'][number]): string {
  const whose = per === 'year' ? t('the year’s', 'årets') : t('each month’s', 'varje månads');
  const top = hours > 1 ? t(`top ${hours} hours`, `${hours} högsta timmar`) : t('top hour', 'högsta timme');
  return t(
    `Cut ${whose} ${top}, by up to ${numeral(cutKw, 1)} kW`,
    `Sänk ${whose} ${top}, med upp till ${numeral(cutKw, 1)} kW`,
  );
}

function optionsOf({ current, bestWholeKw, bestWithoutWarning, reactive, shaving }: Advised): Option[] {
  const subscribing = (choice: Choice | null, why: string): Option[] =>
    choice ? [{ ...choice, name: `${t('Subscribe to', 'Abonnera på')} ${termsText(choice)}, ${why}` }] : [];
  const kvar = numeral(reactive?.kvar, 1);
  const compensate = t(`Compensate ${kvar} kVAr of reactive power`, `Kompensera ${kvar} kVAr reaktiv effekt`);
  return [
    { name: t('As it is', 'Som i dag') + (bestWholeKw ? `, ${t('on', 'på')} ${termsText(current)}` : '') },
    ...subscribing(bestWholeKw, t('the cheapest', 'det billigaste')),
    ...subscribing(bestWithoutWarning, t('to avoid repeated overruns', 'för att undvika upprepade överuttag')),
    ...(reactive ? [{ name: compensate, saving: reactive.saving }] : []),
    ...shaving
      .filter(({ saving }) => Number(saving) > 0)
      .map((one) => ({ name: shavingText(one), saving: one.saving })),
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
  const label =
    parameter === 'subscribedKw'
      ? t('Subscription, kW', 'Abonnerad effekt, kW')
      : t('Winter subscription, kW', 'Abonnerad vintereffekt, kW');
  const data = useMemo((): uPlot.AlignedData => {
    const at = (choice: Choice | null): (number | null)[] =>
      points.map(({ kw, total }) => (kw === choice?.terms[parameter] ? Number(total) : null));
    return [points.map(({ kw }) => Number(kw)), points.map(({ total }) => Number(total)), at(current), at(best)];
  }, [curve]);
  const cost = t('The year’s cost', 'Årets kostnad');
  return (
    <figure class="cost" aria-label={`${cost}: ${label}`}>
      <Chart options={() => costOptions(label)} data={data} />
      <Legend
        of={{
          hours: `${cost}, ${curves.length > 1 ? t('with the other at its best', 'med den andra som bäst') : SEK}`,
          now: `${t('Now', 'Nu')}, ${numeral(current.terms[parameter])} kW`,
          cheapest: `${t('Cheapest', 'Billigast')}, ${numeral(best?.terms[parameter])} kW`,
        }}
      />
    </figure>
  );
}

function basisText({ from, through, pricesOf }: Advised): string {
  const prices = pricesOf
    ? t(`at the prices that hold from ${monthName(pricesOf)}`, `till de priser som gäller från ${monthName(pricesOf)}`)
    : t('at the prices that held then', 'till de priser som gällde under den tiden');
  const months = `${monthName(from)} ${t('to', 'till')} ${monthName(through)}`;
  return `${t('The readings of', 'Mätvärdena för')} ${months}, ${prices}. ${t('SEK without VAT.', 'Kr utan moms.')}`;
}

function AdviceBody(advice: Advised): VNode {
  const { current, bestWholeKw, curves, warnings } = advice;
  const options = optionsOf(advice);
  const choices = bestWholeKw && termsText(bestWholeKw) !== termsText(current) ? [current, bestWholeKw] : [current];
  const risks = choices.map(
    (one) =>
      one.warning && (
        <span>
          {termsText(one)}: {asProse(`${one.warning}.`)}
        </span>
      ),
  );
  return (
    <>
      <p class="basis">{basisText(advice)}</p>
      <Warnings of={[...warnings.map(asProse), ...risks]} />
      <div class={curves.length > 0 ? 'columns' : ''}>
        <Table
          label={t('Advice', 'Råd')}
          rows={options}
          columns={[
            [t('Each on its own', 'Var för sig'), 'name', 'prose'],
            [t('Cost', 'Kostnad'), ({ saving = 0 }) => numeral(new Decimal(current.total).minus(saving), 2), 'number'],
            [t('Saves', 'Sparar'), ({ saving }) => (saving ? <b>{numeral(saving)}</b> : NOTHING), 'number'],
          ]}
        />
        <div>
          {curves.map((curve) => (
            <CostCurve key={curve.parameter} curve={curve} advice={advice} />
          ))}
        </div>
      </div>
      {options.length === 1 && (
        <Empty>
          {t(
            'On this tariff, no subscription or lower peak would save anything.',
            'Med den här tariffen sparar varken ett annat abonnemang eller lägre toppar något.',
          )}
        </Empty>
      )}
    </>
  );
}

function LoadedAdvice({ contract, asked: { year, prices } }: { contract: string; asked: Parameters }): VNode {
  const advised = useLoad(api.advice, {
    contract,
    year: year ? Number(year) : undefined,
    latestPrices: prices !== 'then',
  });
  return <Loaded from={advised}>{(advice) => <AdviceBody {...advice} />}</Loaded>;
}

/** Advice rates the year many times, which keeps the service busy for a moment, so it is loaded only on request. */
export function Advice({ contract, years, asked }: { contract: string; years: number[]; asked: Parameters }): VNode {
  const isOpen = Boolean(asked.advice);
  const choices = (
    <>
      <Select
        label={`${LABELS.year}, ${t('for the advice', 'för råden')}`}
        options={[
          ['', t('The latest whole year', 'Senaste hela året')],
          ...years.map((one) => [String(one), one] as const),
        ]}
        value={asked.year ?? ''}
        onChoose={(year) => setParameters({ year })}
      />
      <Select
        label={t('Prices', 'Priser')}
        options={[
          ['', t('The latest prices', 'Senaste priserna')],
          ['then', t('That year’s prices', 'Det årets priser')],
        ]}
        value={asked.prices ?? ''}
        onChoose={(prices) => setParameters({ prices })}
      />
    </>
  );
  const toggle = (
    <button aria-expanded={isOpen} onClick={() => setParameters({ advice: isOpen ? undefined : 'yes' })}>
      {isOpen ? t('Hide the advice', 'Dölj råden') : t('Work out the advice', 'Räkna fram råd')}
    </button>
  );
  return (
    <Panel
      title={t('Advice', 'Råd')}
      note={t('What would make a year cheaper', 'Vad som skulle göra ett år billigare')}
      tools={[isOpen && choices, toggle]}
    >
      {isOpen && <LoadedAdvice contract={contract} asked={asked} />}
    </Panel>
  );
}
