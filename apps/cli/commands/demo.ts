import { DemoModule, PlayDemo, YEAR } from '#demo';
import type { Document } from '#invoicing';
import type { Cli } from '../cli';
import { sections, shellWord } from '../text';
import { documentText } from './invoicing/document-text';

function nextSteps({ number, meteringPoint, contract }: Document, store: string): string {
  const steps = [
    [`explain ${number} power-settlement`, 'how a line was worked out'],
    [`peaks --point ${meteringPoint}`, 'the peaks behind it'],
    [`advise --contract ${contract} --year ${YEAR}`, 'what would have been cheaper'],
    ['invoices list --contract C-1001', 'a wrong peak, credited and rebilled'],
    ['replay --customer K-1', "that customer's history, from events alone"],
    ['meters list', 'a meter that was swapped'],
    ['invoices held', 'three invoices that wait, one for a suspect hour'],
    [`invoices export ${number} --format pdf --out invoice.pdf`, 'to send'],
    ['verify', 'check every hash and every öre'],
    ['demo --serve', 'see it all in a browser'],
  ] as const;
  const width = Math.max(...steps.map(([command]) => command.length));
  return [
    `  export ELNOTA_STORE=${shellWord(store)}`,
    ...steps.map(([command, what]) => `  npx elnota ${command.padEnd(width)}  # ${what}`),
  ].join('\n');
}

export function register(cli: Cli): void {
  cli
    .command(
      'demo',
      'Bill a year for made-up customers of each company, in elnota-demo.db or the --store given',
      'demo',
      'demo --serve',
    )
    .option('--seed <text>', 'another seed gives other readings', 'elnota')
    .option('--serve', "then serve the billing desk's page on it")
    .option('--port <port>', 'with --serve: the HTTP port', '8080')
    .action(async ({ seed, serve, port }: { seed: string; serve?: boolean; port: string }) => {
      let nowMs = Date.parse(`${YEAR - 1}-11-01`);
      const address = { store: cli.options.store ?? 'elnota-demo.db', clock: () => nowMs };
      const play = new PlayDemo(seed, (ms) => (nowMs = ms), { actor: 'demo', progress: cli.progress });
      const invoice = await cli.execute(DemoModule, play, address);
      if (!serve) {
        const note = 'The customers, readings and details are made up. Try next:';
        cli.print(invoice, () => sections(documentText(invoice), note, nextSteps(invoice, address.store)));
        return;
      }
      cli.note(`The billing desk opens at http://127.0.0.1:${port}/ . Stop it with Ctrl-C.`);
      // None of the user's own settings apply, so made-up invoices cannot reach a real broker.
      const { stdout, stderr } = cli.terminal;
      const args = ['serve', '--store', address.store, '--port', port, '--roles', 'project,api'];
      cli.status = await cli.run(args, { stdout, stderr, env: { ELNOTA_LOG_LEVEL: 'warn' } });
    });
}
