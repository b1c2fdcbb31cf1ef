import { ValidationError } from '#basics';
import { connect } from '#event-store';
import { withoutSecrets } from '../../libs/event-store/address';
import { scratchPath } from '../support/scratch';

// Each is refused before any connection is made.
it.each([
  ['mysql://u:s3cret@127.0.0.1/db', '--store: mysql:// is no kind of store'],
  ['postgres://u:s3cret/x@127.0.0.1/db', 'percent-encoded'],
  ['postgres://u:s3cret@x@127.0.0.1/db', 'percent-encoded'],
  ['postgres:/u:s3cret@127.0.0.1/db', '--store: must be a file or a URL'],
  ['jdbc:postgresql://127.0.0.1/db?password=s3cret', '--store: must be a file or a URL'],
  ['host=127.0.0.1 password=s3cret', '--store: must be a file or a URL'],
  ['postgres://u:s3cret@127.0.0.1:port/db', '--store: postgres://127.0.0.1:port/db: '],
  ['kurrentdb://u:s3cret@127.0.0.1', '--read-models: KurrentDB holds only the log'],
  ['kurrentdb://u:s3cret@127.0.0.1?tsl=false', '--store: "tsl" is not among the URL\'s settings'],
  ['kurrentdb://u:s3cret@127.0.0.1?prefix=$all', '--store: prefix must be'],
  ['kurrentdb://u:s3cret@127.0.0.1/billing', '--store: a KurrentDB URL has no path'],
  ['kurrentdb://u:s3cret@127.0.0.1?tls=no&readModels=x.db', 'expected true or false'],
])('refuses %s, and keeps its password to itself', async (store, message) => {
  const error = await connect({ store }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ValidationError);
  expect(error.message).toContain(message);
  expect(error.message + withoutSecrets(store)).not.toContain('s3cret');
});

it('refuses KurrentDB for the read models', async () => {
  const address = { store: scratchPath('log.db'), readModels: 'kurrentdb://127.0.0.1' };
  await expect(connect(address)).rejects.toThrow('--read-models: must be a file or a postgres:// URL');
});

it.each([
  ['C:/data/elnota.db', 'C:/data/elnota.db'],
  ['postgres://u:s3cret@/db?host=/run/postgresql&password=s3cret', 'postgres:///db'],
  ['esdb://u:s3cret@one:2113,two:2113?tls=true', 'esdb://one:2113,two:2113'],
])('shows %s as %s', (address, shown) => expect(withoutSecrets(address)).toBe(shown));
