/** The checks that can make an hour suspect, and how a grid company changes them. */
import { z } from 'zod';

export const CHECK_NAMES = ['above-capacity', 'register-leap', 'stale-register', 'spike'] as const;
export type CheckName = (typeof CHECK_NAMES)[number];

const DEFAULTS = {
  'above-capacity': { factor: 1.5 },
  'register-leap': { factor: 50, minimumKw: 100 },
  'stale-register': { factor: 1.5 },
  // A sauna in a flat that has only had lamps on is no fault, so a spike has a minimum too.
  spike: { factor: 3, minimumKw: 20 },
};

/** A check that is switched off is absent. */
export type Checks = Partial<typeof DEFAULTS>;

const factor = z.number().min(1).max(1e6).optional();
const minimumKw = z.number().min(0).max(1e7).optional();

function setting<Thresholds extends z.ZodObject>(thresholds: Thresholds): z.ZodType<boolean | z.infer<Thresholds>> {
  const error = `must be false, or an object with the numbers ${Object.keys(thresholds.shape).join(' and ')}`;
  return z.union([z.boolean(), thresholds], { error });
}

const [byFactor, byFactorAndPower] = [z.strictObject({ factor }), z.strictObject({ factor, minimumKw })];

export const validationSchema = z
  .strictObject({
    'above-capacity': setting(byFactor),
    'register-leap': setting(byFactorAndPower),
    'stale-register': setting(byFactor),
    spike: setting(byFactorAndPower),
  })
  .partial();

export type Validation = z.infer<typeof validationSchema>;

/** The usual checks, with a company's own thresholds and without those that it has switched off. */
export function checksOf(validation: Validation = {}): Checks {
  const checks = CHECK_NAMES.flatMap((name) => {
    const own = validation[name] ?? true;
    return own ? [[name, { ...DEFAULTS[name], ...(own === true ? {} : own) }] as const] : [];
  });
  return Object.fromEntries(checks);
}
