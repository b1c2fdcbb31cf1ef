import type { VNode } from 'preact';
import { yearOf } from '#calendar';
import type { Channel } from '#metering/rules';
import type { MonthPeaks, PeakHour } from '#rating';
import { viewportOfHour, type ViewportProps, yearShown } from '../../curve/viewport';
import { NOTHING, numeral, shortMonth, shortTime } from '../../language/format';
import { t } from '../../language/language';
import { channelName, LABELS } from '../../language/names';
import { Panel } from '../../ui/parts';
import { Table } from '../../ui/table';

export function Peaks({ peaks, viewport, moveTo }: ViewportProps & { peaks: MonthPeaks[] }): VNode {
  const [active, reactive] = viewport.channel.endsWith('Import')
    ? (['activeImport', 'reactiveImport'] as const)
    : (['activeExport', 'reactiveExport'] as const);
  const year = yearShown(viewport);
  const rows = peaks.filter(({ month, channel }) => yearOf(month) === year && channel === active);
  const show = (peak: PeakHour, channel: Channel): void => {
    moveTo(viewportOfHour(peak.at, channel));
    document.querySelector<HTMLElement>('.plot')?.focus();
  };
  const cell = (peak: PeakHour | null, channel: Channel): VNode | string => {
    if (!peak) return NOTHING;
    return (
      <button class="peak" title={t('Show on the curve', 'Visa på kurvan')} onClick={() => show(peak, channel)}>
        <span class="quiet">{shortTime(peak.at)}</span> <span>{numeral(peak.power, 1)}</span>
      </button>
    );
  };
  const has = (field: keyof MonthPeaks): boolean => rows.some((row) => row[field]);
  const hours = (count: number): string => (count > 0 ? `${numeral(count)} h` : NOTHING);
  const title = t('Monthly peaks', 'Månadstoppar');
  return (
    <Panel title={title} note={`${channelName(active)}, ${year}`}>
      <Table
        label={title}
        rows={rows}
        empty={t(`There are no such readings in ${year}.`, `Det finns inga sådana mätvärden för ${year}.`)}
        columns={[
          [LABELS.month, ({ month }) => shortMonth(month)],
          ['kWh', ({ energy }) => numeral(energy, 0), 'number'],
          [t('Peak, kW', 'Topp, kW'), ({ peak }) => cell(peak, active), 'number'],
          has('highLoadWindow') && [
            t('In high load, kW', 'I höglasttid, kW'),
            (row) => cell(row.highLoadPeak, active),
            'number',
          ],
          has('reactivePeak') && [
            t('Reactive, kVAr', 'Reaktiv, kVAr'),
            (row) => cell(row.reactivePeak, reactive),
            'number',
          ],
          has('estimatedHours') && [t('Not measured', 'Ej uppmätt'), (row) => hours(row.estimatedHours), 'number'],
          has('missingHours') && [t('Missing', 'Saknas'), (row) => hours(row.missingHours), 'number'],
        ]}
      />
    </Panel>
  );
}
