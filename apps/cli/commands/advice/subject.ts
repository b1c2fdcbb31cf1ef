/** What `compare` and `advise` have in common: the contract or point, and the year, that they are about. */
import type { About, Subscribed } from '#advice';
import { grouped } from '#basics';
import type { CliCommand } from '../../options';

export function withSubject(command: CliCommand): CliCommand {
  return command
    .option('--contract <id>', 'the contract')
    .option('--point <id>', 'or the metering point, for its latest contract')
    .option('--year <YYYY>', 'the year of readings (default: the latest whole one)')
    .month('--prices-of', "bill the whole year at that month's prices");
}

export function termsText({ subscribedKw, subscribedWinterKw }: Subscribed): string {
  const winter = subscribedWinterKw && `winter ${grouped(subscribedWinterKw)} kW`;
  return [subscribedKw && `${grouped(subscribedKw)} kW`, winter].filter(Boolean).join(', ');
}

export function heading({ contract, point, from, through }: About): string {
  return `${contract === null ? point : `${contract} on ${point}`}, ${from} to ${through}. SEK without VAT, with energy tax.`;
}
