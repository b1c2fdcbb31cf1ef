/**
 * A list of whole numbers that rise by about the same step, such as offsets and times, written in few digits. It holds the
 * first number, the usual step, and then how much each step is longer than that. Zeros at the end are left out.
 */
export type Column = readonly number[];

export function toColumn(numbers: readonly number[]): Column {
  const steps = numbers.slice(1).map((number, index) => number - (numbers[index] as number));
  const usual = steps.toSorted((a, b) => a - b)[steps.length >> 1] ?? 0;
  const column = [numbers[0] ?? 0, usual, ...steps.map((step) => step - usual)];
  while (column.at(-1) === 0) column.pop();
  return column;
}

export function fromColumn(column: Column, length: number): number[] {
  const [numbers, usual] = [[column[0] ?? 0], column[1] ?? 0];
  for (let index = 1; index < length; index++)
    numbers.push((numbers[index - 1] as number) + usual + (column[index + 1] ?? 0));
  return numbers;
}
