import { LEDGER_EVENTS } from './ledger-events';
import { Numbers } from './numbers';

it('lists each type of event under the name that it is stored with', () => {
  expect(Object.values(LEDGER_EVENTS).map(({ name }) => name)).toEqual(Object.keys(LEDGER_EVENTS));
});

it("numbers the company's own documents and each producer's apart", () => {
  const numbers = new Numbers('SKARA-', [{ company: 'skara', producer: 'A', prefix: 'SKARA-S1.', count: 9 }], 1);
  const issued = ['', 'A', 'B', '', 'B', 'C'].map((customer) => {
    const number = numbers.next(customer, []);
    numbers.record({ company: 'skara', selfBilled: customer !== '', customer, number });
    return number;
  });
  expect(issued).toEqual(['SKARA-1', 'SKARA-S1.10', 'SKARA-S2.1', 'SKARA-2', 'SKARA-S2.2', 'SKARA-S3.1']);
});
