import { groupBy, indexBy } from '#basics';
import type { LoggedEvent } from '#event-store/rules';
import { quickReaderOf } from '../bundles/quick-reader';
import { holdsReadings, isLiveStream, lastingStream, ReadingsRetracted, type Retraction } from '../events';
import type { Installation } from '../master-data/installation';
import { type MasterData, masterDataFrom } from '../master-data/master-data';
import type { Outage } from '../master-data/outage';
import type { MeteringPoint } from '../master-data/point';
import type { Lasting, Registered } from '../master-data/versions';
import { addRegisters, type Register } from '../registers/register';
import { type Delivered, deliveriesIn } from './deliveries';

/** A stream of readings up to some event. */
export interface StreamFacts {
  readonly name: string;
  /** The lasting events, and then the live ones that those have not folded. */
  readonly events: readonly LoggedEvent[];
  readonly deliveries: readonly Delivered[];
  readonly registers: readonly Register[];
  readonly retractions: readonly { event: LoggedEvent; data: Retraction }[];
}

export const NO_READINGS: StreamFacts = { name: '', events: [], deliveries: [], registers: [], retractions: [] };

export interface FactsOptions {
  /** Until registers combined across deliveries, only the values that were stored with them counted. */
  readonly withoutRegisters?: boolean;
}

/** All that some points' hours follow from. The order in which it arrived makes no difference. */
export class Facts {
  /** The streams that have been asked for but not given. A loader reads them and asks again. */
  readonly lacking = new Set<string>();
  private readonly given = new Map<string, { events: readonly LoggedEvent[]; within?: Required<Lasting> }>();
  private readonly streams = { exact: new Map<string, StreamFacts>(), quick: new Map<string, StreamFacts>() };
  private readonly view: 'exact' | 'quick' = 'exact';
  private quickView?: Facts;
  private readonly points: Map<string, Registered<MeteringPoint>>;
  private readonly byPoint: Map<string, Registered<Installation>[]>;
  private readonly byMeter: Map<string, Registered<Installation>[]>;
  private readonly outages: Map<string, Registered<Outage>[]>;

  constructor(
    { points, installations, outages }: MasterData,
    private readonly options: FactsOptions = {},
  ) {
    const standing = installations.filter(({ cancelled }) => !cancelled).sort((a, b) => a.fromMs - b.fromMs);
    this.points = indexBy(points, ({ id }) => id);
    this.byPoint = groupBy(standing, ({ meteringPoint }) => meteringPoint);
    this.byMeter = groupBy(standing, ({ meter }) => meter);
    this.outages = groupBy(
      outages.filter(({ cancelled }) => !cancelled).sort((a, b) => a.reference.revision - b.reference.revision),
      ({ meteringPoint }) => meteringPoint,
    );
  }

  /** The facts among these events. They must hold each stream of readings from its start. */
  static among(events: readonly LoggedEvent[], options?: FactsOptions): Facts {
    const facts = new Facts(masterDataFrom(events), options);
    const readings = events
      .filter(({ stream }) => holdsReadings(stream))
      .sort((a, b) => Number(isLiveStream(a.stream)) - Number(isLiveStream(b.stream)) || a.revision - b.revision);
    for (const [stream, own] of groupBy(readings, (event) => lastingStream(event.stream))) facts.setStream(stream, own);
    return facts;
  }

  /** With `within`, the facts hold only for the hours well inside that time. */
  setStream(stream: string, events: readonly LoggedEvent[], within?: Required<Lasting>): void {
    this.given.set(stream, { events, within });
    for (const known of Object.values(this.streams)) known.delete(stream);
    this.lacking.delete(stream);
  }

  /** Frees the memory that one point's readings take, before the next point's are loaded. */
  forgetStreams(): void {
    for (const known of [this.given, ...Object.values(this.streams)]) known.clear();
  }

  /** The same facts, in which a bundle's deliveries are not told apart unless they compete within their stream. */
  get quick(): Facts {
    return (this.quickView ??= Object.assign(Object.create(this) as Facts, { view: 'quick' }));
  }

  stream(name: string): StreamFacts {
    const known = this.streams[this.view].get(name);
    if (known) return known;
    const { events, within } = this.given.get(name) ?? {};
    if (!events) this.lacking.add(name);
    if (!events?.length) return { name, events: [], deliveries: [], registers: [], retractions: [] };
    const deliveries = deliveriesIn(events, within, this.view === 'quick' ? quickReaderOf(events) : undefined);
    const registers: Register[] = [];
    if (!this.options.withoutRegisters) for (const one of deliveries) addRegisters(one, registers);
    const facts = { name, events, deliveries, registers, retractions: ReadingsRetracted.among(events) };
    this.streams[this.view].set(name, facts);
    return facts;
  }

  point(id: string): Registered<MeteringPoint> | undefined {
    return this.points.get(id);
  }

  /** In order of time. */
  installationsAt(point: string): readonly Registered<Installation>[] {
    return this.byPoint.get(point) ?? [];
  }

  installationsOf(meter: string): readonly Registered<Installation>[] {
    return this.byMeter.get(meter) ?? [];
  }

  outagesAt(point: string): readonly Registered<Outage>[] {
    return this.outages.get(point) ?? [];
  }
}
