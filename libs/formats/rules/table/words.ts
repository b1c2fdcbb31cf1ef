/** What headers and cells say, in Swedish, Norwegian, Danish, Finnish and English. */
import type { Quality } from '#metering/rules';
import { compact, normalized, type Unit, unitIn } from '#tables/rules';

const IMPORT =
  /import|forbruk|forbrug|uttag|uttak|konsum|consum|usage|anvandning|kulutus|verkosta|aftag|kopt|bought|lagging|indu[ck]tii?v|\bload\b|\b[aqr] ?\+|\b[13]\.(8|29)\.[0-4]|\.cons\b/;
const EXPORT =
  /export|eksport|produ([ck]t[ij]|[cs]e)|inmat|innmat|tuotanto|verkkoon|generat|feed.?in|\bsal[dt]\b|\bsold\b|solgt|leading|[ck]apa[cs]itii?v|\b[aqr] ?-(?! ?[a-z])|\b[24]\.(8|29)\.[0-4]|\.prod\b/;
const REACTIVE = /rea[ck]tiv|lois|lagging|leading|\b[qr] ?[+-]|\b[34]\.(8|29)\.[0-4]/;
const REGISTER =
  /stallning|stand\b|stilling|lukema|register|counter|rakneverk|meter ?reading|cumulat|kumulat|ackumul|\b[1-4]\.8\.[0-4]/;
const VALUE =
  /volum|volym|maara|varde|verdi|vaerdi|value|mangd|mengde|maengde|energ|quantity|kvantitet|effekt|power|teho|arvo|^state$/;
/** Columns that are named much like readings but hold something else, such as prices and forecasts. */
const OTHER =
  /egen|self|pri[sc]|hinta|kost|cost|belopp|belop|avgift|skatt|intakt|ersattning|\b(kr|sek|nok|dkk|eur|ore|snt|cent)\b|[€%°]|co2|fa[ck]tor|temp|prognos|forecast|ennuste|\bma(x|ks)|\bmin(imum)?\b(?<!\d ?min)|peak|hogsta|lagsta|abonn|foregaende|previous|last year|ty(p|pe|yppi)\b|\bid\b|kalla|source|status|kvalitet|quality/;

/** The names of the rates of a time-of-use meter. Each holds a part of its channel. */
const RATE =
  /\b(t|tariff?i?|rate|taxa|sats) ?[1-4]\b|\b[1-4]\.(8|29)\.[1-4]|\b(off|on|mid)[ -]?peak|\b(high|low|day|night|peak|shoulder|week(day|end)|dal|[hln]t|[hl]l|ho[gyj]t?|la[gv]t?|mellan|dag|natt?|helg|(vinter)?vardag|vinter|sommar|paiva|yo|normal|ovrig)(last|tariff?|taxa|tid|time|lasttid|pris|sahko)?\b/;

/** The rate that a header names, if any. */
export function rateIn(header: string): string | undefined {
  return RATE.exec(normalized(header))?.[0];
}

/** Whether a header is that of the rates' total: it says so, or it is their own header without the name of a rate. */
export function namesTotalOf(header: string, rates: readonly string[]): boolean {
  const wordsOf = (text: string): string[] => normalized(text).match(/[a-z]+/g) ?? [];
  const ofRates = new Set(rates.flatMap(wordsOf));
  return (
    /\b(tot|sum|all|yhteensa|i ?alt)|\b[1-4]\.(8|29)\.0/.test(normalized(header)) ||
    wordsOf(header).every((word) => ofRates.has(word) || unitIn(word))
  );
}

/** A GSRN, as in `TS_735999100000000010.cons`. */
export function pointIn(header: string): string | undefined {
  return /(?<!\d)\d{18}(?!\d)/.exec(header.slice(0, 200))?.[0];
}

/** What is also metered in kWh, and is not electricity. */
const OTHER_COMMODITY =
  /\b((natur|stads|maa)?(gass?|kaasun?)|(fjarr|fjern)(varme|kyla)|kaukola(mpo|mmon)|district (heat(ing)?|cooling))(\b|s?forbru|kulutus)/;

export function namesOtherCommodity(text: string): boolean {
  return OTHER_COMMODITY.test(normalized(text));
}

interface Meaning {
  readonly direction?: 'Import' | 'Export';
  readonly isReactive: boolean;
  readonly isRegister: boolean;
  readonly unit?: Unit;
}

export function meaningOf(text: string): Meaning {
  const words = normalized(text);
  const [isImport, isExport] = [IMPORT.test(words), EXPORT.test(words)];
  const direction = isImport === isExport ? undefined : isImport ? 'Import' : 'Export';
  return { direction, isReactive: REACTIVE.test(words), isRegister: REGISTER.test(words), unit: unitIn(text) };
}

export function namesValues(header: string): boolean {
  const { direction, isReactive, isRegister, unit } = meaningOf(header);
  const words = normalized(header);
  const isLikely = Boolean(direction ?? unit ?? pointIn(header)) || isReactive || isRegister || VALUE.test(words);
  // Beside a unit of energy, a peak or a high price is the name of a rate.
  const isOther = OTHER.test(unit?.isPower === false ? words.replace(/peak|(hog|lag)pris/g, '') : words);
  return isLikely && !isOther && !namesOtherCommodity(header);
}

const ID = '(id|nr|no|nummer|number|tunnus|numero)';
const ROLES = {
  point: `((metering|meter|usage)?point|matpunkt|anlaggning|anl|ma+ler?punkt|gsrn|ean|facility|mittauspiste(en)?|kayttopaik(ka|an))s?${ID}?`,
  meter: `(meter|matare?|maler|mittarin?)(serial)?${ID}?|(serial|serie)${ID}`,
  channel:
    '(malenavn|entityid|channel|kanal|kanava|(energi|energy|mat|male)?type?|(energi)?riktning|retning|direction|suunta|serie|tidsserie)',
  unit: '(unit|uom|(mat|male)?enhe[td]|yksikko(tyyppi)?)',
  quality: '((data|matvardes?|varde)?(kvalitet|quality|status)|laatu|tila)',
  registeredAt:
    '(registered(at)?|registrationtime|registrerad|registre[r]?t|registrerings(tid|tids?punkt|datum)|rekisterointiaika)',
  resolution: '(resolution|upplosning|opp?losning|resoluutio)',
  constant: '((meter|matar|maler)?[ck]onstant|multiplier|kerroin)',
};
export type Role = keyof typeof ROLES;
const ROLE_PATTERNS = Object.entries(ROLES).map(([role, words]) => [role as Role, new RegExp(`^(${words})$`)] as const);

export function roleOf(header: string): Role | undefined {
  const words = compact(header.slice(0, 200).replace(/\(.*\)/, ''));
  return ROLE_PATTERNS.find(([, pattern]) => pattern.test(words))?.[0];
}

/** For a column that is known to hold times: the edge that some word of its header names. */
export function edgeIn(header: string): 'start' | 'end' | undefined {
  const words = normalized(header.slice(0, 200).replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' '));
  if (/start|begin|borjan|alku|\b(from|fran|fra)\b/.test(words)) return 'start';
  return /slut|loppu|paatty|\b(end|ending|to|till?)\b/.test(words) ? 'end' : undefined;
}

const QUALITY_WORDS: [Quality | 'missing', RegExp][] = [
  [
    'measured',
    /^(ok|measured|metered|actual|valid|validated|approved|(upp)?matt|avlast|godkan[dt]|verklig|malt|avlest|aflaest|mitattu|127|136)$/,
  ],
  [
    'estimated',
    /^(estimated?|temporary|uncertain|calculated|beraknad|beraknat|uppskatta[dt]|estimera[dt]|preliminart?|temporart?|estimer(e?t)|beregnet|midlertidig|anslaet|arvioitu|epavarma|56|21)$/,
  ],
  ['corrected', /^(corrected(ok)?|revised|edited|korrigera[dt]|ratta[dt]|korriger(e?t)|rettet|korjattu(ok)?|81)$/],
  ['missing', /^(missing|saknas|saknad|saknat|mangler|manglende|puuttuva|puuttuu|46)$/],
];

export function qualityOf(cell: string): Quality | 'missing' | undefined {
  if (/^-?$/.test(cell)) return 'measured';
  const word = compact(cell);
  return QUALITY_WORDS.find(([, pattern]) => pattern.test(word))?.[0];
}

export function isNordic(header: string): boolean {
  return /\b(datum|dato|tid|fran|fra)\b|tids?punkt|aika|forbru[kg]|utta[gk]|inn?mat|kulutus/.test(normalized(header));
}
