import { bytesOf } from '../file';
import { DocumentTally, StandTally } from './report';
import { reportCsv } from './report-csv';

function rowWith(description: string) {
  const line = { tariff: 'x/y', code: 'z', description, unit: 'kW', quantity: '-1.5', amount: '-1234.50' };
  const accrued = { lines: [line], amount: line.amount, contracts: 1, incomplete: 0 };
  const report = { company: 'x', name: 'X', month: '2025-01', by: 'period', accrued } as const;
  return bytesOf(reportCsv([{ ...report, ...new DocumentTally().sums, stands: new StandTally().sums }]))
    .toString()
    .split('\r\n')[1];
}

test.each([
  ['=1+1', "'=1+1"],
  ['+1', "'+1"],
  ['-1', "'-1"],
  [' @SUM(A1)', "' @SUM(A1)"],
  ['a;=1', '"a;=1"'],
  ['=A("b")', '"\'=A(""b"")"'],
])('the text %s stays text, and a negative amount a number', (text, cell) => {
  expect(rowWith(text)).toBe(`x;2025-01;Upplupen årsavräkning;x/y;z;${cell};-1,5;kW;-1234,50`);
});
