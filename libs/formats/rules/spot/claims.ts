/** What a file says of its own prices: their bidding area, currency and unit. It must agree with the flags. */
import { quoted, unique, ValidationError } from '#basics';
import { compact, normalized } from '#tables/rules';

/** Each unit in millionths of a krona per kWh. */
export const SPOT_UNITS = { 'SEK/kWh': 1_000_000, 'öre/kWh': 10_000, 'SEK/MWh': 1000 } as const;

export interface Wanted {
  readonly area: string;
  readonly unit: keyof typeof SPOT_UNITS;
}

/** What a header, a title or a cell says. */
export interface Claim {
  readonly text: string;
  readonly areas: readonly string[];
  readonly currency?: string;
  readonly per?: string;
  readonly hasVat: boolean;
}

/** A foreign code comes first, since `NOK øre` is no Swedish öre. */
const CURRENCIES: [string, RegExp][] = [
  ['EUR', /€|\b(eur|euros?|cents?|snt|ct?(?= ?\/))\b/],
  ['NOK', /\bnok\b/],
  ['DKK', /\bdkk\b/],
  ['öre', /\bore\b/],
  ['SEK', /\b(sek|kr|kronor)\b/],
];

const WITH_VAT =
  /\b(in[ck]l?(usive|udes?|uding)?|med|with|m(?=\.))\b[^;()]{0,30}\b(moms|vat)\b|\b(moms|vat) (included|ingar)/;
const WITHOUT_VAT =
  /\b(ex[ck]?l?(usive|udes?|uding)?|utan|without)\b\.?( \w+,?){0,3} ?(moms|vat)\b|\b(false|no|nej|inte|ej)$/;

export function claimIn(text: string): Claim {
  // Services write SpotPriceEUR and sekPerKWh.
  const words = normalized(text.slice(0, 200).replace(/(?<=[a-z]{2})(?=[A-Z])/g, ' '));
  const numbered = [...words.matchAll(/(?<![a-z])(?:(no|dk) ?|s[en] ?|elomrade:? )([1-5])(?!\d)/g)];
  const areas = numbered.map(([, land = 'se', digit]) => `${land.toUpperCase()}${digit}`);
  return {
    text,
    areas: unique(/\bfi\b/.test(words) ? [...areas, 'FI'] : areas),
    currency: CURRENCIES.find(([, pattern]) => pattern.test(words))?.[0].replace(/öre/, (own) =>
      /ør/i.test(text) ? 'øre' : own,
    ),
    per: /kwh/.test(words) ? 'kWh' : /mwh/.test(words) ? 'MWh' : undefined,
    hasVat: WITH_VAT.test(words) && !WITHOUT_VAT.test(words),
  };
}

/** The columns that say something of a row's price. */
export function describesPrices(header: string): 'area' | 'unit' | undefined {
  const word = compact(header);
  if (/^((price|delivery|bidding|el|pris)?(area|zone|omrade)(code|id|name)?|mapcode|bzn|region)$/.test(word))
    return 'area';
  return /^(currency|valuta|unit|enhet|(pris|price)(unit|enhet))$/.test(word) ? 'unit' : undefined;
}

export function namesPrices(header: string): boolean {
  const [{ areas, currency }, words] = [claimIn(header), normalized(header)];
  const isLikely = areas.length > 0 || currency !== undefined || /pri[sc]|hinta|spot|^(value|varde)$/.test(words);
  return (
    isLikely &&
    !describesPrices(header) &&
    !/\b(exr|rate|kurs|vaxelkurs|kostnad|cost|belopp|amount|volym|volume)\b/.test(words)
  );
}

/** Why a claim does not fit the flags, if it does not. */
export function conflictOf(
  { text, areas, currency, per, hasVat }: Claim,
  { area, unit }: Wanted,
): ValidationError | undefined {
  const refusal = (cause: string): ValidationError => new ValidationError('inconsistent', `${quoted(text)} ${cause}`);
  const [ownCurrency, ownPer] = unit.split('/');
  if (areas.length > 0 && !areas.includes(area)) return refusal(`is for ${areas.join(' and ')}, but --area is ${area}`);
  if (currency !== undefined && currency !== 'SEK' && currency !== 'öre')
    return refusal(
      `is in ${currency === 'EUR' ? 'euros (EUR)' : currency}, and Elnota knows no exchange rate: get the prices in SEK`,
    );
  if (hasVat) return refusal('includes VAT: get the prices without it');
  const isOther = (currency ?? ownCurrency) !== ownCurrency || (per ?? ownPer) !== ownPer;
  return isOther ? refusal(`is in ${currency ?? ownCurrency}/${per ?? ownPer}, but --unit is ${unit}`) : undefined;
}

/** A claim with what it leaves open taken from wider ones, such as the table's titles. */
export function within(own: Claim, wider: readonly Claim[]): Claim[] {
  const all = [own, ...wider];
  const firstWith = (has: (claim: Claim) => unknown): Claim | undefined => all.find(has);
  const [ofArea, ofCurrency, ofPer] = [
    firstWith(({ areas }) => areas.length),
    firstWith(({ currency }) => currency),
    firstWith(({ per }) => per),
  ];
  return all.map((claim) => ({
    ...claim,
    areas: claim === ofArea ? claim.areas : [],
    currency: claim === ofCurrency ? claim.currency : undefined,
    per: claim === ofPer ? claim.per : undefined,
  }));
}
