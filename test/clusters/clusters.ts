/** A cluster of Kafka brokers, and a pair of PostgreSQL servers, on loopback. They end with the test file. */
import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { eventually } from '../servers/kafka-support';
import { runSql } from '../servers/postgres-databases';

const run = promisify(execFile);

const stops: (() => unknown)[] = [];
afterAll(async () => {
  for (const stop of stops.reverse()) await stop();
});

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'elnota-cluster-'));
  chmodSync(folder, 0o777);
  stops.push(() => rmSync(folder, { recursive: true }));
  return folder;
}

async function freePorts(count: number) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** `test/services up` has fetched these. */
const JARS = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'elnota/kafka-4.1.0/*');
const JAVA = [
  '-Xmx384m',
  '-XX:+UseSerialGC',
  '-XX:TieredStopAtLevel=1',
  '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn',
  '-cp',
  JARS,
];

/** Three nodes, numbered from 0, each of which is both a broker and a controller. */
export async function kafkaCluster() {
  const [folder, ports, controllers] = [
    newFolder(),
    ...(await freePorts(6).then((all) => [all.slice(0, 3), all.slice(3)])),
  ] as [string, number[], number[]];
  const nodes: ChildProcess[] = [];
  const settingsOf = (id: number) => join(folder, `${id}.properties`);

  async function start(id: number) {
    const words = [
      '-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info',
      ...JAVA,
      'kafka.Kafka',
      settingsOf(id),
    ];
    const node = (nodes[id] = spawn('java', words, { stdio: ['ignore', 'ignore', 'pipe'] }));
    let said = '';
    node.stderr.on('data', (text) => (said = (said + text).slice(-20_000)));
    await eventually(() => expect(said).toContain('Kafka Server started'), 180_000);
  }

  async function kill(id: number) {
    if (nodes[id]?.kill('SIGKILL')) await once(nodes[id], 'exit');
  }

  stops.push(() => Promise.all([...ports.keys()].map(kill)));
  await Promise.all(
    ports.map(async (port, id) => {
      const settings = {
        'process.roles': 'broker,controller',
        'node.id': id,
        'controller.quorum.voters': controllers.map((one, voter) => `${voter}@127.0.0.1:${one}`),
        'controller.listener.names': 'CONTROLLER',
        listeners: `PLAINTEXT://127.0.0.1:${port},CONTROLLER://127.0.0.1:${controllers[id]}`,
        'advertised.listeners': `PLAINTEXT://127.0.0.1:${port}`,
        'log.dirs': join(folder, `${id}`),
        'auto.create.topics.enable': false,
        'offsets.topic.num.partitions': 3,
        'group.initial.rebalance.delay.ms': 0,
        'log.cleaner.dedupe.buffer.size': 4 << 20,
      };
      writeFileSync(
        settingsOf(id),
        Object.entries(settings)
          .map((setting) => setting.join('='))
          .join('\n'),
      );
      await run('java', [
        ...JAVA,
        'kafka.tools.StorageTool',
        'format',
        '-c',
        settingsOf(id),
        '-t',
        'ZWxub3RhLXRlc3RzLTAwMw',
      ]);
      await start(id);
    }),
  );
  return { brokers: ports.map((port) => `127.0.0.1:${port}`).join(), start, kill };
}

/** PostgreSQL will not run as root. */
function postgres(program: string, ...words: string[]) {
  const path = join('/usr/lib/postgresql', readdirSync('/usr/lib/postgresql').sort().at(-1)!, 'bin', program);
  return process.getuid!() === 0
    ? run('runuser', ['-u', 'postgres', '--', path, ...words], { cwd: '/' })
    : run(path, words);
}

/** A primary with a synchronous standby. `url` names both, with the standby first. */
export async function postgresPair() {
  const [folder, ports] = [newFolder(), await freePorts(2)];
  const dataOf = (id: number) => join(folder, `${id}`);
  const urlOf = (...ids: number[]) => `postgres://postgres@${ids.map((id) => `127.0.0.1:${ports[id]}`).join()}`;
  const start = (id: number) =>
    postgres(
      'pg_ctl',
      '-w',
      'start',
      '-D',
      dataOf(id),
      '-l',
      `${dataOf(id)}.log`,
      '-o',
      `-c listen_addresses=127.0.0.1 -c port=${ports[id]} -c unix_socket_directories='' -c synchronous_standby_names='*'`,
    );
  const crash = (id: number) => postgres('pg_ctl', '-w', 'stop', '-m', 'immediate', '-D', dataOf(id));
  let primary = 0;

  async function addStandby() {
    const standby = 1 - primary;
    rmSync(dataOf(standby), { recursive: true, force: true });
    await postgres(
      'pg_basebackup',
      '-d',
      `${urlOf(primary)}/postgres`,
      '-D',
      dataOf(standby),
      '-R',
      '-c',
      'fast',
      '--no-sync',
    );
    await start(standby);
    await eventually(async () => {
      const { rows } = await runSql(`${urlOf(primary)}/postgres`, 'SELECT sync_state FROM pg_stat_replication');
      expect(rows).toEqual([{ sync_state: 'sync' }]);
    });
  }

  stops.push(() => Promise.allSettled([0, 1].map(crash)));
  await postgres('initdb', '-A', 'trust', '-E', 'UTF8', '-U', 'postgres', '--no-sync', '-D', dataOf(primary));
  await start(primary);
  await addStandby();
  return {
    url: `${urlOf(1, 0)}/elnota`,
    primaryUrl: () => `${urlOf(primary)}/elnota`,
    /** Crashes the primary, promotes the standby, and gives that a standby of its own. Commits wait until it has one. */
    async failOver() {
      await crash(primary);
      primary = 1 - primary;
      await postgres('pg_ctl', '-w', 'promote', '-D', dataOf(primary));
      await addStandby();
    },
  };
}
