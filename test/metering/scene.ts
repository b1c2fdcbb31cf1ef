/** A store on the command line, with short ways to give it meters and readings. Times are on normal time, in 2025. */
import { commandLine } from '../support/command-line';
import { scratchFile } from '../support/scratch';

export const at = (time: string) => `2025-${time}:00+01:00`;
export const flat = (hours: number, kwh: number) => Array<number>(hours).fill(kwh);

/** A counter that starts at `first` and gains these kWh. */
export function counter(first: number, used: number[]) {
  let dial = first;
  return [first, ...used.map((kwh) => (dial = Number((dial + kwh).toFixed(6))))];
}

export const installation = (terms: object = {}) => ({
  id: 'I-1',
  meter: 'M-1',
  meteringPoint: 'P',
  from: at('01-01T00:00'),
  ...terms,
});

/** A business on Götene's power tariff, on 13 and 14 January. */
export const shop = (terms: object = {}) => ({
  ...{
    id: 'C',
    meteringPoint: 'P',
    tariff: 'gotene/eff04',
    from: '2025-01-13',
    through: '2025-01-14',
    reactiveMetered: false,
  },
  customer: { id: 'K', name: 'Exempel AB', business: true },
  ...terms,
});

/** Hourly values of `activeImport` for the point `P`, or whatever `fields` make of it. */
export const values = (from: string, activeImport: (number | null)[], fields: object = {}) => ({
  ...{ meteringPoint: 'P', start: at(from), resolution: 'PT1H', channels: { activeImport } },
  ...fields,
});

export const registers = (from: string, activeImport: (number | null)[], fields: object = {}) =>
  values(from, [], { channels: undefined, registers: { activeImport }, ...fields });

export const raw = (meterId: string, fields: object = {}) => ({ meteringPoint: undefined, meterId, ...fields });

export function scene() {
  const cli = commandLine();
  const fileOf = (items: unknown) => scratchFile('input.json', items);
  const lines = (messages: object[]) =>
    scratchFile('readings.jsonl', messages.map((one) => JSON.stringify(one)).join('\n'));
  return {
    ...cli,
    put: (what: string, ...items: object[]) => cli.json(what, 'import', fileOf(items)),
    /** The message of an import that must be refused. */
    async refusal(what: string, content: unknown, ...flags: string[]) {
      const { status, stderr } = await cli.run(what, 'import', fileOf(content), ...flags);
      expect(status).toBe(2);
      return stderr;
    },
    send: (...messages: object[]) => cli.json('readings', 'import', lines(messages), '--again'),
    /** What counts of `activeImport`, as `13T10:00 5`, with its quality if it was not measured. */
    async counting(point = 'P', ...flags: string[]) {
      const { stdout } = await cli.run('readings', 'export', '--point', point, '--format', 'csv', ...flags);
      const rows = stdout
        .trim()
        .split('\n')
        .slice(1)
        .map((row) => row.split(','));
      return rows.map(([, start, , quality, kwh]) => {
        const time = new Date(Date.parse(start!) + 3_600_000).toISOString().slice(8, 16);
        return `${time} ${kwh}${quality === 'measured' ? '' : ` ${quality}`}`;
      });
    },
    summary: async (point = 'P') => (await cli.json('readings', 'summary', '--point', point)).activeImport,
    settle: (through = '2025-01') => cli.json('settle', '--through', through),
    lastInvoice: async () => (await cli.json('invoices', 'list')).at(-1),
    notices: async (kind: string) => (await cli.json('notices', 'list', '--kind', kind)).map(({ text }: any) => text),
    retract: (from: string, through: string, ...flags: string[]) =>
      cli.json(
        'readings',
        'retract',
        '--point',
        'P',
        '--from',
        at(from),
        '--through',
        at(through),
        '--reason',
        'Wrong',
        ...flags,
      ),
  };
}
