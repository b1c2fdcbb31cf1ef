import { contract, office } from '../exports/billed-year';
import { workbookParts, zipOf } from '../support/reading-files';
import { scratchFile } from '../support/scratch';

const HEADER = 'Avtal;Period;Text;Belopp exkl. moms;Moms;Orsak';

async function clerk() {
  const elnota = office();
  await elnota.take('contracts', [contract('A', 'gotene/16a'), contract('B', 'gotene/16a')]);
  const importing = (content: string | Buffer, ...flags: string[]) =>
    elnota.run('lines', 'import', scratchFile('lines', content), '--json', ...flags);
  const linesOf = async (id: string) =>
    (await elnota.json('contracts', 'show', id)).periods.flatMap(({ period, manualLines }: any) =>
      manualLines.map(({ description, amount, vatPercent }: any) =>
        [period, description, amount, vatPercent].join(' '),
      ),
    );
  return { importing, linesOf };
}

it('adds the lines of a table once, however often it is imported', async () => {
  const { importing, linesOf } = await clerk();
  const table = [
    HEADER,
    'A;2025-12;Återbetalning;-1 500,50;0 %;Storm',
    'A;202512;Besök;800;25%;',
    'B;2026-01;Besök;800;25;',
  ].join('\n');
  expect(JSON.parse((await importing(table, '--reason', 'Beställt')).stdout)).toEqual({
    added: 3,
    unchanged: 0,
    amount: '99.50',
  });
  expect(JSON.parse((await importing(table, '--reason', 'Beställt')).stdout)).toMatchObject({ added: 0, unchanged: 3 });
  expect(await linesOf('A')).toEqual(['2025-12 Återbetalning -1500.50 0', '2025-12 Besök 800.00 25']);
});

it('reads a month and a percentage as a workbook holds them', async () => {
  const { importing, linesOf } = await clerk();
  await importing(
    zipOf(workbookParts({ A: [HEADER.split(';'), ['A', { days: 45992 }, 'Besök', 800, 0.25, 'Beställt']] })),
  );
  expect(await linesOf('A')).toEqual(['2025-12 Besök 800.00 25']);
});

it.each([
  ['X;2025-12;Besök;1;25;Ja', 'row 3: there is no contract "X"'],
  ['B;2025-01;Besök;1;25;Ja', 'row 3: B has no invoice for 2025-01'],
  ['B;2025-12;Besök;1;;Ja', 'row 3: vatPercent: is missing'],
  ['B;2025-12;Besök;1.250;25;Ja', '"1.250" may have decimals or thousands'],
  ['B;2025-12;Besök;12,500;25;Ja', '"12,500" has three decimals'],
  ['B;2025-12;Besök;100-;25;Ja', 'must be a number such as -1500,50'],
  ['B;2025-12-15;Besök;1;25;Ja', 'must be a month'],
  ['A;2025-12;Besök;800;25;Ja', 'row 3: is the same line as row 2'],
])('stores nothing of a file with the row %s', async (row, cause) => {
  const { importing, linesOf } = await clerk();
  const { status, stdout, stderr } = await importing([HEADER, 'A;2025-12;Besök;800;25;Ja', row].join('\n'));
  expect([status, (stdout + stderr).replaceAll('\\"', '"')]).toEqual([2, expect.stringContaining(cause)]);
  expect(await linesOf('A')).toEqual([]);
});
