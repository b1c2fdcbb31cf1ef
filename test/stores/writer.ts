// A process that appends to the stream `shared` and projects, event by event, beside whoever else does.
import { connect, headOf, retryOnConflict, Store, StoreUnavailable } from '#event-store';
import { eventsOf, upTo } from './fixtures';
import { tally } from './tally';

async function write(address: string, count: string, bytes: string) {
  const store = new Store(await connect(JSON.parse(address)), Date.now, [tally]);
  const { log, readModels } = store;
  for (const number of upTo(Number(count))) {
    const body = { writer: process.pid, number, filler: 'x'.repeat(Number(bytes)) };
    await retryOnConflict(async () => log.append(eventsOf(await headOf(log, 'shared'), body)));
    console.log(number);
    await readModels.catchUp();
  }
  await store.close();
}

write(...(process.argv.slice(2) as [string, string, string])).catch((error) => {
  console.error(error instanceof StoreUnavailable ? `unavailable: ${error.message}` : error);
  process.exit(1);
});
