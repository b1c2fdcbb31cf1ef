/** The check digit that ends an organisation number, a Bankgiro number or an OCR reference. */
export function luhnDigit(digits: string): number {
  const doubled = Array.from(digits, Number)
    .reverse()
    .map((digit, index) => (index % 2 === 0 ? ((2 * digit) % 10) + Number(digit > 4) : digit));
  return (10 - (doubled.reduce((total, digit) => total + digit, 0) % 10)) % 10;
}

/** Whether the digits in a text end in their check digit. */
export function passesLuhn(written: string): boolean {
  const digits = written.replace(/\D/g, '');
  return digits.length > 1 && String(luhnDigit(digits.slice(0, -1))) === digits.slice(-1);
}
