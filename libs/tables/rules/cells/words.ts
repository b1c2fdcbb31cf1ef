/** In lower case, without accents, and with single spaces. */
export function normalized(text: string): string {
  const bare = text.slice(0, 200).normalize('NFKD').toLowerCase().replace(/\p{M}/gu, '');
  return bare
    .replaceAll('ø', 'o')
    .replaceAll('æ', 'ae')
    .replace(/[\s_]+/g, ' ')
    .trim();
}

/** Only the letters and digits. */
export function compact(text: string): string {
  return normalized(text).replace(/[^a-z\d]/g, '');
}

export function namesSum(cell: string): boolean {
  return /^(del|sub|grand )?(summa|sum|total|totalt|i ?alt|yhteensa)\b/.test(normalized(cell));
}
