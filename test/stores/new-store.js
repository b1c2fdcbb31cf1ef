// For test/stores/on. `postgres FOLDER` and `kurrent FOLDER` print the URL of a new store and keep what belongs to it
// in the folder. `drop FOLDER` removes them all, but for streams on a KurrentDB server.
const { randomBytes } = require('node:crypto');
const { readdirSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const [action, folder] = process.argv.slice(2);
const name = `elnota_test_${randomBytes(6).toString('hex')}`;

function required(variable) {
  if (!process.env[variable]) throw new Error(`${variable} is not set`);
  return process.env[variable];
}

const actions = {
  // Elnota creates the database.
  postgres() {
    const url = Object.assign(new URL(required('ELNOTA_TEST_POSTGRES_URL')), { pathname: name });
    writeFileSync(join(folder, `${name}.postgres`), '');
    console.log(url.href);
  },
  kurrent() {
    const url = required('ELNOTA_TEST_KURRENTDB_URL');
    const readModels = encodeURIComponent(join(folder, `${name}.db`));
    console.log(`${url}${url.includes('?') ? '&' : '?'}prefix=${name}&readModels=${readModels}`);
  },
  async drop() {
    for (const file of readdirSync(folder).filter((each) => each.endsWith('.postgres'))) {
      const client = new (require('pg').Client)(required('ELNOTA_TEST_POSTGRES_URL'));
      await client.connect();
      await client.query(`DROP DATABASE IF EXISTS ${file.split('.')[0]} WITH (FORCE)`);
      await client.end();
    }
    rmSync(folder, { recursive: true });
  },
};

if (!Object.hasOwn(actions, action)) throw new Error(`${action} is neither postgres nor kurrent`);
actions[action]();
