import { pino } from 'pino';
import { readSettings, ROLES, VARIABLES } from '../../service/settings';
import { type Cli, EXIT } from '../cli';

/** This is within the 30 s that Kubernetes allows. Whatever is cut off then is taken up again, as after a crash. */
const MAX_STOP_MS = 25_000;
const SIGNALS = ['SIGTERM', 'SIGINT'] as const;

/** Waits for a signal to stop. A second signal has its usual effect, and ends the process at once. */
function firstSignal(): Promise<string> {
  return new Promise((resolve) => {
    const heard = (signal: string): void => {
      for (const name of SIGNALS) process.off(name, heard);
      resolve(signal);
    };
    for (const name of SIGNALS) process.on(name, heard);
  });
}

export function register(cli: Cli): void {
  cli
    .command(
      'serve',
      'Run the service: readings in from Kafka, month ends by the clock, invoices out, and the HTTP API',
      'serve --port 8080',
      'serve --roles ingest,project    (with ELNOTA_KAFKA_BROKERS=localhost:9092)',
    )
    .option('--port <port>', 'the HTTP port (default: $ELNOTA_HTTP_PORT, or 8080)')
    .option('--host <address>', 'the address to listen on (default: $ELNOTA_HTTP_HOST, or 127.0.0.1)')
    .option('--roles <list>', `some of ${ROLES.join(',')} (default: $ELNOTA_ROLES, or all)`)
    .addHelpText('after', `\nSettings, which docs/guides/service.md explains:\n  ${VARIABLES.join('\n  ')}`)
    .action(async (flags: { port?: string; host?: string; roles?: string }) => {
      const { env, stderr } = cli.terminal;
      const settings = readSettings({
        ...env,
        ELNOTA_HTTP_PORT: flags.port ?? env.ELNOTA_HTTP_PORT,
        ELNOTA_HTTP_HOST: flags.host ?? env.ELNOTA_HTTP_HOST,
        ELNOTA_ROLES: flags.roles ?? env.ELNOTA_ROLES,
      });
      const formatters = { level: (level: string) => ({ level }) };
      const log = pino({ level: settings.logLevel, timestamp: pino.stdTimeFunctions.isoTime, formatters }, stderr);
      for (const name of Object.keys(env).filter((name) => name.startsWith('ELNOTA_KAFKA_'))) {
        if (!VARIABLES.includes(name)) log.warn(`${name} is not a setting that Elnota knows`);
      }

      // Help loads every command's file, and must not have to load the server too.
      const { startService } = await import('../../service/service.js');
      const service = await startService(cli.address(), settings, log);
      log.info({ signal: await firstSignal() }, 'stopping');
      setTimeout(() => {
        log.error('the work at hand did not finish in time');
        process.exit(EXIT.failed);
      }, MAX_STOP_MS).unref();
      await service.stop();
      log.info('stopped');
      // Everything is stored by now. A request that Kafka has yet to answer must not keep the process.
      setTimeout(() => process.exit(EXIT.done), 100).unref();
    });
}
