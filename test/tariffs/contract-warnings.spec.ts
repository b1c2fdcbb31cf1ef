import { consumer, contract, grid } from '../support/grid';

it('accepts a customer who is both a business and a consumer, and warns of it', async () => {
  const { contracts } = await grid();
  const home = contract('gotene/16a', consumer);
  const shop = { ...home, id: 'D', meteringPoint: 'P2', customer: { ...consumer.customer, business: true } };
  expect(await contracts(home, shop)).toMatchObject({
    added: 2,
    warnings: [expect.stringContaining('"K" is a business in item 2, contract "D" but a consumer in item 1')],
  });
  expect(await contracts(home)).not.toHaveProperty('warnings');
});
