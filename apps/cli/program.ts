import { CommanderError } from 'commander';
import { messageOf, ValidationError, VERSION } from '#basics';
import { Cli, EXIT, type Terminal } from './cli';
import { registerCommands } from './commands';
import { CliCommand } from './options';
import { printable } from './text';

/** Runs one command line, and gives its exit status. */
export async function runProgram(args: readonly string[], terminal: Terminal): Promise<number> {
  const program = new CliCommand('elnota')
    .description('Metering and settlement for Swedish electricity grid companies.')
    .version(VERSION)
    .option('--store <where>', 'a file path or a URL (default: $ELNOTA_STORE, or ./elnota.db)')
    .option('--read-models <where>', 'where the read models are, if not with the log ($ELNOTA_READ_MODELS)')
    .option('--actor <name>', 'who to record as the cause of a change (default: $ELNOTA_ACTOR, or your login)')
    .option('--json', 'print one JSON value and nothing else')
    .addHelpText(
      'after',
      '\nExit status: 0 done, 2 input refused, 3 done but something needs a person, 1 anything else.',
    )
    .addHelpText('after', '\nExample:\n  elnota demo')
    .configureHelp({ showGlobalOptions: true, sortSubcommands: true })
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(printable(text)),
    })
    .exitOverride();
  const cli = new Cli(program, terminal, runProgram);
  try {
    await registerCommands(cli, args[0]);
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
