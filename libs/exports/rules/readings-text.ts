/** A month of a point's values as the lines of a file that `readings import` takes back. */
import { stringify } from 'csv-stringify/sync';
import { groupBy, kiloText } from '#basics';
import { instantText, type Month } from '#calendar';
import { CHANNELS, instantOfMinute, messagesByDay, type OutgoingValue } from '#metering/rules';
import { asText } from '#tables/rules';

interface ReadingsFormat {
  readonly mediaType: string;
  readonly heading: string;
  textOf(point: string, month: Month, values: readonly OutgoingValue[]): string;
}

export const READINGS_FORMATS: Record<'jsonl' | 'csv', ReadingsFormat> = {
  jsonl: {
    mediaType: 'application/x-ndjson',
    heading: '',
    textOf: (point, month, values) =>
      [...messagesByDay(point, month, values).values()]
        .flat()
        .map((message) => `${JSON.stringify(message)}\n`)
        .join(''),
  },
  csv: {
    mediaType: 'text/csv',
    heading: stringify([['meteringPoint', 'start', 'resolution', 'quality', ...CHANNELS]]),
    textOf(point, month, values) {
      const intervals = groupBy(values, ({ minute, reading }) => `${minute} ${reading.minutes} ${reading.quality}`);
      const rows = [...intervals.values()].map((own) => {
        const [{ minute, reading }] = own as [OutgoingValue];
        const kwh = CHANNELS.map((channel) =>
          own.flatMap((value) => (value.channel === channel ? kiloText(value.wh) : [])).join(),
        );
        return [
          asText(point),
          instantText(instantOfMinute(minute, month)),
          `PT${reading.minutes}M`,
          reading.quality,
          ...kwh,
        ];
      });
      return stringify(rows);
    },
  },
};
