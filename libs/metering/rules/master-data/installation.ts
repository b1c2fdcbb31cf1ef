import { EventType } from '#event-store/rules';
import { GRID_TOLERANCE_MS, type PerChannel } from '../reading';
import { type Amending, endOf, type Lasting, overlap } from './versions';

/** A meter's stay at a metering point. */
export interface Installation extends Lasting {
  readonly id: string;
  readonly meter: string;
  readonly meteringPoint: string;
  /** What the meter's raw values and registers are multiplied by. */
  readonly constant: number;
  /** How many whole digits its registers have, which says where they roll over. */
  readonly digits?: number;
  /** The registers at `fromMs`, in Wh or VArh as the meter shows them. */
  readonly opening?: PerChannel<number>;
  /** The registers at `untilMs`. */
  readonly closing?: PerChannel<number>;
  readonly cancelled?: true;
}

/** All installations are in one stream, whose revision guarantees that none overlap. */
export const INSTALLATIONS_STREAM = 'installations';

export const InstallationRegistered = new EventType<Amending<Installation>>('InstallationRegistered');

/** A meter is at one point at a time, and a point has one meter at a time. */
export function conflict(a: Installation, b: Installation): boolean {
  const isShared = a.meter === b.meter || a.meteringPoint === b.meteringPoint;
  return a.id !== b.id && !a.cancelled && !b.cancelled && isShared && overlap(a, b);
}

/** Whether a register was read during the installation. One at either end belongs to it, even if a little outside. */
export function coversRegister(installation: Installation, atMs: number): boolean {
  return installation.fromMs - GRID_TOLERANCE_MS <= atMs && atMs <= endOf(installation) + GRID_TOLERANCE_MS;
}
