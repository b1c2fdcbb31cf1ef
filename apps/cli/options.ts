import { Command, Option } from 'commander';
import { parse } from '#basics';
import { type Month, month } from '#calendar';
import { encodingName } from '#tables';

/** Commander's command, with the kinds of option that many of ours share. */
export class CliCommand extends Command {
  override createCommand(name?: string): CliCommand {
    return new CliCommand(name);
  }

  month(flag: string, description: string): this {
    return this.option(`${flag} <YYYY-MM>`, description, (written) => parse(month, written, flag));
  }

  requiredMonth(flag: string, description: string): this {
    return this.requiredOption(`${flag} <YYYY-MM>`, description, (written) => parse(month, written, flag));
  }

  choice(flags: string, description: string, choices: readonly string[], byDefault?: string): this {
    return this.addOption(new Option(flags, description).choices(choices).default(byDefault));
  }

  requiredChoice(flags: string, description: string, choices: readonly string[]): this {
    return this.addOption(new Option(flags, description).choices(choices).makeOptionMandatory());
  }

  reason(): this {
    return this.requiredOption('--reason <text>', 'why, for the log');
  }

  /** The options of a file that may be a table. */
  table(): this {
    return this.option('--sheet <name>', 'for a workbook: the sheet to read')
      .choice('--decimal <mark>', "for a table: its numbers' decimal mark", ['point', 'comma'])
      .choice('--date-order <order>', 'for a table: how to read a date such as 01/02/2025', ['dmy', 'mdy'])
      .encoding();
  }

  /** For a table with a time in each row. */
  timedTable(): this {
    return this.option(
      '--time-zone <zone>',
      'the clock of times without an offset: normal (UTC+1), or such as Europe/Stockholm',
    )
      .choice('--stamp <edge>', 'which end of its interval a time stands for', ['start', 'end'])
      .option('--column <header>', 'the one column of values to read')
      .table();
  }

  encoding(): this {
    const description = "the text's encoding, if it is in doubt: such as utf-8 or windows-1252";
    return this.option('--encoding <name>', description, (written) => parse(encodingName, written, '--encoding'));
  }
}

/** Reads a period that is given as an argument. */
export function parsePeriod(written: string): Month {
  return parse(month, written, 'the period');
}
