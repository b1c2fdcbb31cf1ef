import { Client, type ClientConfig, type CustomTypesConfig, Pool, type ClientBase, types } from 'pg';
import { messageOf } from '#basics';
import { formatUrl, type StoreUrl } from '../address';
import { ConnectionLost } from '../log/faults';
import { FIRST_SCHEMA_ONLY } from './catalog';
import { PostgresConnection } from './postgres-connection';

const CONNECTIONS_PER_POOL = 5;
/** How long to wait for a new connection, or for one to become free. */
const MAX_WAIT_MS = 30_000;
/** How long to wait for one of several hosts, before the next is tried. */
const HOST_WAIT_MS = 3000;

/** Values come back as they do from SQLite: whole numbers and their sums as numbers, and truth as 1 or 0. */
const AS_IN_SQLITE: CustomTypesConfig = {
  getTypeParser(type, format): unknown {
    if (type === types.builtins.INT8 || type === types.builtins.NUMERIC) return Number;
    return type === types.builtins.BOOL ? (text: string) => Number(text === 't') : types.getTypeParser(type, format);
  },
};

/** When the client gives up a login, as for want of a password, it leaves the socket open and the process waiting. */
class TidyClient extends Client {
  constructor(config?: ClientConfig) {
    super(config);
    this.connection.once('error', () => this.connection.stream.destroy());
  }
}

class ImpatientClient extends TidyClient {
  constructor(config?: ClientConfig) {
    super({ ...config, connectionTimeoutMillis: HOST_WAIT_MS });
  }
}

/** A standby may lag, and a decision must see every append, so not even reads go there. */
async function expectPrimary(client: ClientBase): Promise<void> {
  const { rows } = await client.query<{ transaction_read_only: string }>('SHOW transaction_read_only');
  if (rows[0]?.transaction_read_only === 'on') throw new Error('it takes no writes');
}

/** A URL for each host of one that may name several, as `postgres://one:5432,two:5432/elnota` does. */
export function eachHost(url: StoreUrl): string[] {
  return url.hosts.split(',').map((hosts) => formatUrl({ ...url, hosts }));
}

/** A pool for each host of a URL. Connections are taken from the one that takes writes. */
export class Pools {
  private readonly pools: Pool[];
  private current = 0;

  constructor(
    url: StoreUrl,
    private readonly place: string,
    seesWholePath: boolean,
  ) {
    const hasSeveral = eachHost(url).length > 1;
    this.pools = eachHost(url).map((connectionString) => {
      const pool = new Pool({
        Client: hasSeveral ? ImpatientClient : TidyClient,
        connectionString,
        fallback_application_name: 'elnota',
        types: AS_IN_SQLITE,
        max: CONNECTIONS_PER_POOL,
        connectionTimeoutMillis: MAX_WAIT_MS,
        keepAlive: true,
        keepAliveInitialDelayMillis: 10_000,
        // eslint-disable-next-line @typescript-eslint/no-misused-promises -- The pool awaits it, though its type does not say so.
        async onConnect(client) {
          if (hasSeveral) await expectPrimary(client);
          if (!seesWholePath) await client.query(FIRST_SCHEMA_ONLY);
        },
      });
      // The pool drops an idle connection that fails, and the next call opens another.
      return pool.on('error', () => undefined);
    });
  }

  /** Tries each host once, starting with the one that last worked. Even a refusal may be a lagging standby's. */
  async borrow(): Promise<PostgresConnection> {
    const { pools, place, current } = this;
    const failures: Error[] = [];
    for (const pool of [...pools.slice(current), ...pools.slice(0, current)]) {
      try {
        const connection = await PostgresConnection.borrow(pool, place);
        this.current = pools.indexOf(pool);
        return connection;
      } catch (error) {
        failures[pools.indexOf(pool)] = error as Error;
      }
    }
    const refusal = failures.find((failure) => !(failure instanceof ConnectionLost));
    if (refusal) throw refusal;
    throw new ConnectionLost(`no connection to ${place}: ${failures.map(({ cause }) => messageOf(cause)).join('; ')}`);
  }

  async end(): Promise<void> {
    await Promise.all(this.pools.map((pool) => pool.end()));
  }
}
