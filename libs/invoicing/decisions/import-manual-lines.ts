import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, check, type Entry, fieldProblem, id, money, type Problem, sum, ValidationError } from '#basics';
import { month } from '#calendar';
import { Store } from '#event-store';
import { type Content, entriesIn, forEachEntry, type RecordLayout, type RecordOptions } from '#tables';
import { decideOnLedger, type PlacedCommand } from './decide-on-ledger';
import { manualLineSchema } from './manual-lines';

const MAX_LINES = 200_000;

const LAYOUT: RecordLayout = {
  columns: {
    contract: ['id', '(contract|avtals?)(id|nr|nummer|number)?'],
    period: ['month', '(faktura)?(period|manad)|month'],
    description: ['text', '(faktura|rad)?text|beskrivning|benamning'],
    amount: ['amount', '(belopp|amount)(exkl(usive)?moms|exmoms)?(kr|sek)?'],
    vatPercent: ['percent', 'vat|moms(sats)?(procent)?'],
    reason: ['text', 'orsak|anledning|skal'],
  },
  leastColumns: 3,
  example: 'contract, period, text, amount, vat, reason',
  telltale: 'period',
};

/** Manual lines from JSON or from a table, whichever the file is. */
export async function readManualLines(content: Content, options: RecordOptions = {}): Promise<Entry[]> {
  const entries: Entry[] = [];
  await forEachEntry(entriesIn(content, LAYOUT, options), MAX_LINES, (entry) => entries.push(entry));
  return entries;
}

export const importedLineSchema = z.strictObject({ contract: id, period: month, ...manualLineSchema.shape });

export const linesImportedSchema = z.object({
  added: z.int(),
  unchanged: z.int().describe('Lines that their periods had already.'),
  amount: z.string().describe('The sum of those that were added, without VAT.'),
});
type LinesImported = z.infer<typeof linesImportedSchema>;

/** Adds many manual lines. If one is refused, none is stored. `reason` is for those that have none of their own. */
export class ImportManualLines extends Command<LinesImported> {
  constructor(
    readonly entries: readonly Entry[],
    readonly reason: string | undefined,
    readonly caller: Caller,
  ) {
    super();
  }
}

function commandsOf({ entries, reason }: ImportManualLines): PlacedCommand[] {
  const [problems, places] = [[] as Problem[], new Map<string, string>()];
  const commands = entries.flatMap(({ place, path, value }): PlacedCommand[] => {
    const refuse = (found: Problem[]): [] => (
      problems.push(...new ValidationError(found).at(place, path).problems),
      []
    );
    const result = check(importedLineSchema, typeof value === 'object' ? { reason, ...value } : value);
    if ('problems' in result) return refuse(result.problems);
    const { data } = result;
    const key = JSON.stringify([data.contract, data.period, data.description, data.amount]);
    const twin = places.get(key);
    if (twin)
      return refuse([fieldProblem('duplicate', [], `is the same line as ${twin}: word a second one differently`)]);
    places.set(key, place);
    return [{ type: 'ImportManualLine', data, place, path }];
  });
  if (problems.length > 0) throw new ValidationError(problems);
  return commands;
}

@CommandHandler(ImportManualLines)
export class ImportManualLinesHandler implements ICommandHandler<ImportManualLines> {
  constructor(private readonly store: Store) {}

  async execute(command: ImportManualLines): Promise<LinesImported> {
    const decided = await decideOnLedger(this.store, command.caller, commandsOf(command));
    const amounts = decided.flatMap(({ events }) =>
      events.flatMap(({ type, data }) => (type === 'ManualLineAdded' ? data.amount : [])),
    );
    return { added: amounts.length, unchanged: decided.length - amounts.length, amount: money(sum(amounts)) };
  }
}
