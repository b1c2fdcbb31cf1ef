/** Why each line of an invoice is what it is. */
import { groupBy, grouped, kiloText, type Money } from '#basics';
import { HOUR_MS, hourText, instantText, MINUTE_MS, type Month, spanOfMonth } from '#calendar';
import type { LoggedEvent } from '#event-store/rules';
import { LineWaived, ManualLineAdded } from '#invoicing/rules';
import { type Channel, type CountingValue, pointMonthOf, type Quality } from '#metering/rules';
import { type Charge, lineOf, type Side } from '#rating/rules';
import { MANUAL_CODE } from '#tariffs/rules';
import { chargesOn, Metered, type Recomputed } from '../recomputed';
import { type Working, workingOf } from './working';

/** An event, and who caused it when. */
export type Origin = Pick<LoggedEvent, 'stream' | 'revision' | 'recordedAt' | 'actor'>;

export interface Message extends Origin {
  /** As in `kafka:TOPIC:PARTITION:OFFSET:TIMESTAMP` or `file:DIGEST:PART`. */
  readonly delivery: string;
  /** The name of the file that it came in. */
  readonly file?: string;
  readonly registeredAt: string;
  readonly quality: Quality;
  readonly meterId?: string;
  /** How Elnota estimated it. */
  readonly method?: string;
}

export interface ExplainedHour {
  readonly at: string;
  readonly channel: Channel;
  /** In kW or kVAr. */
  readonly power: string;
  /** The values that it is the sum of, in kWh or kVArh, by the message that delivered them. */
  readonly messages: readonly (Message & { readonly values: readonly { at: string; energy: string }[] })[];
}

export interface ExplainedLine extends Working {
  readonly code: string;
  readonly description: string;
  readonly month: Month;
  readonly amount: Money;
  /** Where the price sheet says so, and which reading was chosen where it can be read two ways. */
  readonly clause?: string;
  readonly reading?: string;
  /** The version of the tariff, or of the tax table, that priced it. */
  readonly version?: Origin & { readonly of: string; readonly from: Month; readonly sheet?: string };
  /** For a manual line. */
  readonly added?: Origin & { readonly reason: string };
  readonly hours: readonly ExplainedHour[];
}

export interface Explanation {
  readonly lines: readonly ExplainedLine[];
  readonly waived: readonly (Origin & { readonly code: string; readonly reason: string })[];
  /** Every message with a value that counts in the months billed, and how many. */
  readonly messages: readonly (Message & { readonly month: Month; readonly count: number })[];
}

/** The name of the file that a delivery came in, if it did. */
export type FileNames = (delivery: string) => string | undefined;

function originOf({ stream, revision, recordedAt, actor }: LoggedEvent): Origin {
  return { stream, revision, recordedAt, actor };
}

class Explainer {
  private readonly metered: Metered;

  constructor(
    private readonly recomputed: Recomputed,
    private readonly fileOf: FileNames,
  ) {
    this.metered = new Metered(recomputed.inputs);
  }

  line(charge: Charge): ExplainedLine {
    const { code, description, month, amount } = lineOf(charge, true);
    const { clause, reading } = charge.line;
    const hours = charge.quantity.hours.map(({ hour, channel, watts }) => ({
      at: hourText(hour),
      channel,
      power: kiloText(watts),
      messages: this.messages(this.metered.valuesAt(hour, channel), (values) => ({ values: values.map(intervalOf) })),
    }));
    return {
      code,
      description,
      month,
      amount,
      ...workingOf(charge),
      clause,
      reading,
      version: this.version(charge),
      hours,
    };
  }

  messagesIn(month: Month): Explanation['messages'] {
    const messages = this.messages(this.metered.valuesIn(month), ({ length }) => ({ month, count: length }));
    return messages.sort((a, b) => a.revision - b.revision);
  }

  private messages<More>(values: readonly CountingValue[], more: (own: CountingValue[]) => More): (Message & More)[] {
    return [...groupBy(values, ({ data }) => data)].flatMap(([data, own]) => {
      const { delivery, quality, meterId, method } = data;
      const [file, registeredAt] = [this.fileOf(delivery), instantText(data.registeredAtMs)];
      const said = { delivery, file, registeredAt, quality, meterId, method, ...more(own) };
      return own[0] ? [{ ...said, ...originOf(own[0].event) }] : [];
    });
  }

  private version({ line, scope: { tariff, month } }: Charge): ExplainedLine['version'] {
    const { events, inputs } = this.recomputed;
    const rate = tariff.lines.includes(line) ? undefined : inputs.prices.taxIn(month);
    const event = events.find(({ hash }) => hash === (rate ?? tariff).pin.hash);
    const { id, from, sheet } = tariff.definition;
    return event && { ...(rate ? { of: 'energy tax', from: rate.from } : { of: id, from, sheet }), ...originOf(event) };
  }
}

function intervalOf({ event, minute, wh }: CountingValue): { at: string; energy: string } {
  const startMs = spanOfMonth(pointMonthOf(event.stream).month).first * HOUR_MS;
  return { at: instantText(startMs + minute * MINUTE_MS), energy: kiloText(wh) };
}

function manualLines(events: readonly LoggedEvent[]): ExplainedLine[] {
  return ManualLineAdded.among(events).map(({ event, data: { description, period, amount, reason } }) => ({
    code: MANUAL_CODE,
    description,
    month: period,
    amount,
    formula: 'added by hand',
    steps: [grouped(amount)],
    figures: [],
    added: { reason, ...originOf(event) },
    hours: [],
  }));
}

/** The lines come in the invoice's order. */
export function explanationOf(recomputed: Recomputed, side: Side, fileOf: FileNames): Explanation {
  const { bill, events } = recomputed;
  const explainer = new Explainer(recomputed, fileOf);
  return {
    lines: [
      ...chargesOn(bill, side).map((charge) => explainer.line(charge)),
      ...(side === 'fees' ? manualLines(events) : []),
    ],
    waived: LineWaived.among(events).map(({ event, data: { code, reason } }) => ({ code, reason, ...originOf(event) })),
    messages: bill.months.flatMap(({ month }) => explainer.messagesIn(month)),
  };
}
