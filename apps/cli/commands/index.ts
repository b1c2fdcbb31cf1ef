import type { Cli } from '../cli';

/** The first words of each file's commands. A group's help shows the example of the first command that is added to it. */
const FILES: [words: string[], load: () => Promise<{ register(cli: Cli): void }>][] = [
  [['advise'], () => import('./advice/advise.js')],
  [['compare'], () => import('./advice/compare.js')],
  [['forecast'], () => import('./advice/forecast.js')],
  [['backup', 'log', 'customers'], () => import('./audit/archive.js')],
  [['explain'], () => import('./audit/explain.js')],
  [['replay'], () => import('./audit/replay.js')],
  [['verify', 'rebuild'], () => import('./audit/verify.js')],
  [['hold', 'release', 'waive', 'unwaive', 'lines'], () => import('./invoicing/adjustments.js')],
  [['lines'], () => import('./invoicing/lines-import.js')],
  [['approve', 'stand'], () => import('./invoicing/approve.js')],
  [['companies'], () => import('./invoicing/companies.js')],
  [['contracts'], () => import('./invoicing/contracts.js')],
  [['invoices'], () => import('./invoicing/invoices.js')],
  [['settle'], () => import('./invoicing/settle.js')],
  [['statements'], () => import('./invoicing/statements.js')],
  [['books'], () => import('./exports/books.js')],
  [['invoices', 'statements'], () => import('./exports/documents.js')],
  [['readings'], () => import('./exports/readings.js')],
  [['report'], () => import('./exports/report.js')],
  [['tariffs'], () => import('./prices/tariffs.js')],
  [['tariffs'], () => import('./prices/impact.js')],
  [['tax'], () => import('./prices/tax.js')],
  [['base-amount'], () => import('./prices/base-amount.js')],
  [['spot'], () => import('./prices/spot.js')],
  [['readings'], () => import('./readings/gaps.js')],
  [['readings'], () => import('./readings/import.js')],
  [['points', 'meters', 'outages'], () => import('./readings/master-data.js')],
  [['readings'], () => import('./readings/retract.js')],
  [['readings'], () => import('./readings/fold.js')],
  [['readings', 'peaks'], () => import('./readings/summaries.js')],
  [['simulate'], () => import('./readings/simulate.js')],
  [['demo'], () => import('./demo.js')],
  [['ledger'], () => import('./ledger-confirm.js')],
  [['notices'], () => import('./notices.js')],
  [['recover'], () => import('./recover.js')],
  [['serve'], () => import('./serve.js')],
  [['tokens'], () => import('./tokens.js')],
];

/** Loads only the files of the command line's first word, so that it starts quickly. Any other word, as in help, loads all. */
export async function registerCommands(cli: Cli, word = ''): Promise<void> {
  const wanted = FILES.filter(([words]) => words.includes(word));
  for (const [, load] of wanted.length > 0 ? wanted : FILES) (await load()).register(cli);
}
