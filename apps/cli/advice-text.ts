/** What `compare` and `advise` have in common. */
import type { Command } from 'commander';
import type { About, Subscribed } from '#advice';
import { grouped, type Money } from '#basics';
import { monthNamed } from './arguments';

export function withSubject(command: Command): Command {
  return command
    .option('--contract <id>', 'the contract')
    .option('--point <id>', 'or the metering point, for its latest contract')
    .option('--year <YYYY>', 'the year of readings (default: the latest whole one)')
    .option('--prices-of <YYYY-MM>', "bill the whole year at that month's prices", monthNamed('--prices-of'));
}

export function termsText({ subscribedKw, subscribedWinterKw }: Subscribed): string {
  return [
    subscribedKw && `${grouped(subscribedKw)} kW`,
    subscribedWinterKw && `winter ${grouped(subscribedWinterKw)} kW`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** A difference, with its sign even when it is a rise. */
export function signed(amount: Money): string {
  return `${Number(amount) > 0 ? '+' : ''}${grouped(amount)}`;
}

export function warningLines(warnings: readonly string[]): string {
  return warnings.map((warning) => `Warning: ${warning}`).join('\n');
}

/** Sections with a blank line between them. Empty ones are left out. */
export function sections(...parts: readonly (string | false | null)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

export function heading({ contract, point, from, through }: About): string {
  return `${contract === null ? point : `${contract} on ${point}`}, ${from} to ${through}. SEK without VAT, with energy tax.`;
}
