/** A name as it is searched for: in lower case, and without the marks that a keyboard may lack. */
export function folded(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}

/** An organisation number as it is searched for. A Swedish one is its last ten digits, however it is written. */
export function bareNumber(text: string): string {
  return text
    .replace(/[\s+-]/g, '')
    .toLowerCase()
    .replace(/^se(\d{10})01$|^\d\d(\d{10})$/, '$1$2');
}
