import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { Command, CommanderError, Option } from 'commander';
import { messageOf, ValidationError, VERSION } from '#basics';
import { Cli, EXIT, type Terminal } from './cli';

interface CommandFile {
  register(cli: Cli): void;
}

/**
 * Each file in `commands` is named for the command that it adds, as in `readings-import`. Only the files of the
 * command at hand are loaded, which keeps Kafka, HTTP and PDF out of the way of the rest.
 */
async function register(cli: Cli, word: string | undefined): Promise<void> {
  const names = readdirSync(join(__dirname, 'commands'))
    .map((file) => parse(file).name)
    .sort();
  const wanted = names.filter((name) => name.split('-')[0] === word);
  for (const name of wanted.length > 0 ? wanted : names) {
    ((await import(`./commands/${name}.js`)) as CommandFile).register(cli);
  }
}

/** Runs one command line, and gives its exit status. */
export async function runProgram(args: readonly string[], terminal: Terminal): Promise<number> {
  const program = new Command('elnota')
    .description('Metering and settlement for Swedish electricity grid companies.')
    .version(VERSION)
    .addOption(new Option('--store <where>', 'a file path or a URL (default: $ELNOTA_STORE, or ./elnota.db)'))
    .addOption(
      new Option('--read-models <where>', 'where the read models are, if not with the log ($ELNOTA_READ_MODELS)'),
    )
    .addOption(
      new Option('--actor <name>', 'who to record as the cause of a change (default: $ELNOTA_ACTOR, or your login)'),
    )
    .option('--json', 'print one JSON value and nothing else')
    .addHelpText(
      'after',
      '\nExit status: 0 done, 2 input refused, 3 done but something needs a person, 1 anything else.',
    )
    .addHelpText('after', '\nExample:\n  elnota demo')
    .configureHelp({ showGlobalOptions: true, sortSubcommands: true })
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(text),
    })
    .exitOverride();
  const cli = new Cli(program, terminal, runProgram);
  try {
    await register(cli, args[0]);
    await program.parseAsync(args, { from: 'user' });
    return cli.status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.refused;
    for (const line of messageOf(error).split('\n'))
      cli.note(`${error instanceof ValidationError ? 'Refused' : 'Error'}: ${line}`);
    if (terminal.env.ELNOTA_DEBUG && error instanceof Error) cli.note(String(error.stack));
    return error instanceof ValidationError ? EXIT.refused : EXIT.failed;
  }
}
