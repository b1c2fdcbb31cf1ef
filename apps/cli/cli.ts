import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import type { Writable } from 'node:stream';
import type { Type } from '@nestjs/common';
import { type Command, Query } from '@nestjs/cqrs';
import {
  allPages,
  type Caller,
  grouped,
  longJson,
  type Paged,
  parse,
  type Progress,
  text,
  ValidationError,
} from '#basics';
import { type Elnota, type Modules, type OpenOptions, openStore, startElnota } from '#elnota';
import { isUrl } from '#event-store';
import type { CliCommand } from './options';
import { printable } from './text';

export const EXIT = { done: 0, failed: 1, refused: 2, needsPerson: 3 } as const;

export interface Terminal {
  readonly stdout: Writable;
  readonly stderr: Writable & { isTTY?: boolean };
  readonly env: NodeJS.ProcessEnv;
}

type Wording<T> = (result: T) => string;
type PageQuery<T> = (after: string | undefined) => Query<Paged<T>>;

interface GlobalOptions {
  store?: string;
  readModels?: string;
  actor?: string;
  json?: boolean;
}

/** The first words that take a second one, as in `readings import`. */
const GROUPS: Record<string, string> = {
  'base-amount': 'The price base amounts',
  companies: "Grid companies' details",
  contracts: 'Contracts',
  customers: "Customers' personal data",
  invoices: 'Invoices and credit notes',
  ledger: 'The ledger of issued documents',
  lines: 'Manual lines on an invoice',
  log: 'The whole log as a file',
  meters: 'Meters and their installations',
  notices: 'What the operator should know of',
  outages: 'Outages',
  points: 'Metering points',
  readings: 'Meter readings',
  spot: 'Spot prices',
  statements: 'Statements, which gather documents into one amount to pay',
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
  private progressShownAtMs = performance.now();
  private progressOnLine = false;

  constructor(
    private readonly program: CliCommand,
    readonly terminal: Terminal,
    /** Runs another command line, and gives its exit status. */
    readonly run: (args: readonly string[], terminal: Terminal) => Promise<number>,
  ) {}

  /** Adds a command, given as in `readings import <file...>`. Its example is required. */
  command(usage: string, description: string, ...examples: [string, ...string[]]): CliCommand {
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

  /** For a command that checks or copies a store. A mistyped path must not become a new store that passes the check. */
  existingStore(): OpenOptions {
    const address = this.address();
    if (!isUrl(address.store) && !existsSync(address.store))
      throw new ValidationError('not-found', `there is no store at ${address.store}`);
    return { ...address, bare: true, ifDamaged: 'leave' };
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

  /** Opens the store for one command or query of the module. */
  execute<T>(module: Type, message: Command<T> | Query<T>, options?: OpenOptions): Promise<T> {
    const work = ({ commands, queries }: Elnota): Promise<T> =>
      message instanceof Query ? queries.execute(message) : commands.execute(message);
    return this.using([module], work, options);
  }

  /** Executes a command or query, and prints its result. */
  async show<T>(module: Type, message: Command<T> | Query<T>, forPeople: Wording<NoInfer<T>>): Promise<void> {
    this.print(await this.execute(module, message), forPeople);
  }

  /** Executes a query for each page of a list, and prints the pages. */
  list<T>(module: Type, query: PageQuery<T>, forPeople: Wording<T[]>, ifEmpty: string): Promise<void> {
    return this.using([module], ({ queries }) => {
      const pages = allPages((after) => queries.execute(query(after)));
      return this.printPages(pages, forPeople, ifEmpty);
    });
  }

  /** Prints a result: as JSON with `--json`, and otherwise as `forPeople` words it. */
  print<T>(result: T, forPeople: Wording<T>): void {
    this.endProgress();
    this.terminal.stdout.write(`${printable(this.json ? JSON.stringify(result, null, 2) : forPeople(result))}\n`);
  }

  /** The same for a result whose lists may be of any length. */
  async printLong<T extends object>(result: T, forPeople: (result: T) => Iterable<string>): Promise<void> {
    for await (const piece of this.json ? longJson(result, 2) : forPeople(result)) await this.write(printable(piece));
    await this.write('\n');
  }

  /** Writes the bytes of a file to standard output as they are, and no faster than they are read. */
  async write(content: string | Buffer): Promise<void> {
    this.endProgress();
    if (!this.terminal.stdout.write(content)) await once(this.terminal.stdout, 'drain');
  }

  /** Prints a list of any length, a page at a time: as one JSON array, or as `forPeople` words each page. */
  async printPages<T>(pages: AsyncIterable<T[]>, forPeople: Wording<T[]>, ifEmpty: string): Promise<void> {
    let count = 0;
    for await (const page of pages) {
      if (page.length === 0) continue;
      const asJson = (): string => (count === 0 ? '[\n' : ',\n') + page.map((item) => JSON.stringify(item)).join(',\n');
      await this.write(printable(this.json ? asJson() : `${count === 0 ? '' : '\n'}${forPeople(page)}\n`));
      count += page.length;
    }
    if (this.json) await this.write(count === 0 ? '[]\n' : '\n]\n');
    else if (count === 0) await this.write(`${ifEmpty}\n`);
  }

  /** Prints a line on standard error, so that it stays out of the result. */
  note(line: string): void {
    this.endProgress();
    this.terminal.stderr.write(`${printable(line)}\n`);
  }

  warn(warnings: readonly string[]): void {
    for (const warning of warnings) this.note(`Warning: ${warning}`);
  }

  needsPerson(): void {
    this.status = EXIT.needsPerson;
  }

  /** Short work prints nothing. A terminal gets one line that is rewritten, and a log gets a line every half minute. */
  readonly progress: Progress = (what, done, total) => {
    const { stderr } = this.terminal;
    if (performance.now() - this.progressShownAtMs < (stderr.isTTY ? 250 : 30_000)) return;
    this.progressShownAtMs = performance.now();
    const line = `${grouped(done)}${total === undefined ? '' : ` of ${grouped(total)}`} ${printable(what)}…`;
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

  private group(name: string, help: string): CliCommand {
    const known = this.program.commands.find((command) => command.name() === name) as CliCommand | undefined;
    const description = GROUPS[name] ?? '';
    return known ?? this.program.command(name).description(description).addHelpText('after', help);
  }
}
