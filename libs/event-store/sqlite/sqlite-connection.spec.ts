import Sqlite from 'better-sqlite3';
import { rowsOf } from './sqlite-connection';

test.each([0, 2])('%i rows are put together as the driver would', (count) => {
  const query = `SELECT key, value AS "recordedAt", x'00ff' AS bytes, NULL AS "nothing" FROM json_each('["å", 1.5]') LIMIT ?`;
  const db = new Sqlite(':memory:');
  const rows = rowsOf(db.prepare(query), [count]);
  expect(rows).toHaveLength(count);
  expect(rows).toEqual(db.prepare(query).all(count));
});
