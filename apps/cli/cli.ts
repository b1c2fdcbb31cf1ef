import { once } from 'node:events';
import { userInfo } from 'node:os';
import type { Writable } from 'node:stream';
import type { Command } from 'commander';
import { type Caller, grouped, parse, type Progress, text } from '#basics';
import { type Elnota, type Modules, type OpenOptions, openStore, startElnota } from '#elnota';

export const EXIT = { done: 0, failed: 1, refused: 2, needsPerson: 3 } as const;

export interface Terminal {
  readonly stdout: Writable;
  readonly stderr: Writable & { isTTY?: boolean };
  readonly env: NodeJS.ProcessEnv;
}

interface GlobalOptions {
  store?: string;
  readModels?: string;
  actor?: string;
  json?: boolean;
}

const GROUPS: Record<string, string> = {
  companies: "Grid companies' details",
  contracts: 'Contracts',
  customers: "Customers' personal data",
  invoices: 'Invoices and credit notes',
  ledger: 'The ledger of issued documents',
  lines: 'Manual lines on an invoice',
  log: 'The whole log as a file',
  notices: 'What the operator should know of',
  readings: 'Meter readings',
  spot: 'Spot prices',
  tariffs: 'Tariffs and their prices',
  tax: 'The energy tax table',
  tokens: 'Tokens for the HTTP API',
};

function login(): string {
  try {
    return userInfo().username;
  } catch {
    return 'unknown'; // A container's user may have no name.
  }
}

/** What every command shares: the store, who is asking, and how results and progress are shown. */
export class Cli {
  status: number = EXIT.done;
  private progressShownAt = performance.now();
  private progressOnLine = false;

  constructor(
    private readonly program: Command,
    readonly terminal: Terminal,
    /** Runs another command line, and gives its exit status. */
    readonly run: (args: readonly string[], terminal: Terminal) => Promise<number>,
  ) {}

  /** Adds a command, given as in `readings import <file...>`. Its example is required. */
  command(usage: string, description: string, ...examples: [string, ...string[]]): Command {
    const [word = '', ...rest] = usage.split(' ');
    const isGrouped = Object.hasOwn(GROUPS, word);
    const help = `\nExample:\n${examples.map((example) => `  elnota ${example}`).join('\n')}`;
    const parent = isGrouped ? this.group(word, help) : this.program;
    return parent
      .command(isGrouped ? rest.join(' ') : usage)
      .description(description)
      .addHelpText('after', help);
  }

  get json(): boolean {
    return this.options.json ?? false;
  }

  get caller(): Caller {
    const actor = parse(text(100), this.options.actor ?? this.terminal.env.ELNOTA_ACTOR ?? login(), '--actor');
    return { actor, progress: this.progress };
  }

  address(): OpenOptions {
    const { env } = this.terminal;
    return {
      store: this.options.store || env.ELNOTA_STORE || './elnota.db',
      readModels: this.options.readModels || env.ELNOTA_READ_MODELS || undefined,
      clock: Date.now,
      env,
    };
  }

  /** Opens the store with these modules' commands and queries, for as long as the work takes. */
  async using<T>(modules: Modules, work: (elnota: Elnota) => Promise<T>, options = this.address()): Promise<T> {
    const elnota = await startElnota(await openStore(options), modules, options.env);
    try {
      return await work(elnota);
    } finally {
      await elnota.close();
    }
  }

  /** Prints a result: as JSON with `--json`, and otherwise as `forPeople` words it. */
  print<T>(result: T, forPeople: (result: T) => string): void {
    this.endProgress();
    this.terminal.stdout.write(`${this.json ? JSON.stringify(result, null, 2) : forPeople(result)}\n`);
  }

  /** Writes to standard output no faster than it is read. */
  async write(content: string | Buffer): Promise<void> {
    this.endProgress();
    if (!this.terminal.stdout.write(content)) await once(this.terminal.stdout, 'drain');
  }

  /** Prints a list of any length, a page at a time: as one JSON array, or as `forPeople` words each page. */
  async printPages<T>(
    pages: AsyncIterable<readonly T[]>,
    forPeople: (page: readonly T[]) => string,
    ifEmpty: string,
  ): Promise<void> {
    let count = 0;
    for await (const page of pages) {
      if (page.length === 0) continue;
      const asJson = (): string => (count === 0 ? '[\n' : ',\n') + page.map((item) => JSON.stringify(item)).join(',\n');
      await this.write(this.json ? asJson() : `${count === 0 ? '' : '\n'}${forPeople(page)}\n`);
      count += page.length;
    }
    if (this.json) await this.write(count === 0 ? '[]\n' : '\n]\n');
    else if (count === 0) await this.write(`${ifEmpty}\n`);
  }

  /** A line for the person, on standard error. */
  note(line: string): void {
    this.endProgress();
    this.terminal.stderr.write(`${line}\n`);
  }

  needsPerson(): void {
    this.status = EXIT.needsPerson;
  }

  /** Short work stays quiet. A terminal gets one line that is rewritten, and a log a line now and then. */
  readonly progress: Progress = (what, done, total) => {
    const { stderr } = this.terminal;
    if (performance.now() - this.progressShownAt < (stderr.isTTY ? 250 : 2000)) return;
    this.progressShownAt = performance.now();
    const line = `${grouped(done)}${total === undefined ? '' : ` of ${grouped(total)}`} ${what}…`;
    stderr.write(stderr.isTTY ? `\r\x1b[K${line}` : `${line}\n`);
    this.progressOnLine = stderr.isTTY ?? false;
  };

  private endProgress(): void {
    if (this.progressOnLine) this.terminal.stderr.write('\r\x1b[K');
    this.progressOnLine = false;
  }

  get options(): GlobalOptions {
    return this.program.opts();
  }

  private group(name: string, help: string): Command {
    const known = this.program.commands.find((command) => command.name() === name);
    return (
      known ??
      this.program
        .command(name)
        .description(GROUPS[name] ?? '')
        .addHelpText('after', help)
    );
  }
}
