import { EraseCustomer, ExportCustomer, ExportLog } from '#archive';
import { Explain, Replay, sealSchema, Verify } from '#audit';
import { id } from '#basics';
import { instant } from '#calendar';
import { slug } from '#tariffs';
import { documentNumber } from '../fields';
import { Download, route } from '../route';

const JSON_LINES = 'application/x-ndjson';

export const AUDIT_ROUTES = [
  route('GET /documents/:number/explanation', {
    does: "Show each line's formula with its figures, its clause and tariff version, and the hours behind it",
    role: 'read',
    command: 'explain',
    input: { number: documentNumber, code: slug.optional().describe('Only the lines with this code.') },
    run: ({ number, code }) => new Explain(number, code),
  }),
  route('GET /customers/:customer/replay', {
    does: "Rebuild a customer's history from events alone, and recompute each of their documents",
    role: 'read',
    command: 'replay',
    input: { customer: id, asOf: instant.optional().describe('Leaves out all that was recorded later.') },
    run: ({ customer }, { given }) => new Replay(customer, given.asOf),
  }),
  route('GET /customers/:customer/export', {
    does: 'Give all that is kept about a customer',
    role: 'read',
    command: 'customers export',
    input: { customer: id },
    run: ({ customer }) => new ExportCustomer(customer),
  }),
  route('POST /customers/:customer/erase', {
    does: "Erase a customer's name and address for good",
    role: 'admin',
    command: 'customers erase',
    input: { customer: id },
    run: ({ customer }, { caller }) => new EraseCustomer(customer, caller),
  }),
  route('GET /verification', {
    does: 'Check the log against its hashes, and every document against the inputs that it pinned',
    role: 'read',
    command: 'verify',
    input: { seal: sealSchema.optional().describe('An earlier seal, which the log must still begin with.') },
    run: (options) => new Verify(options),
  }),
  route('GET /log', {
    does: 'Give the whole log as JSON Lines',
    role: 'admin',
    command: 'log export',
    files: [JSON_LINES],
    run(_, { execute }) {
      // Each write waits for the client, and fails if it has left.
      const { readable, writable } = new TransformStream<string, string>();
      const writer = writable.getWriter();
      execute(new ExportLog((text) => writer.write(text)))
        .then(() => writer.close())
        .catch((error: unknown) => writer.abort(error));
      return new Download(JSON_LINES, 'log.jsonl', readable);
    },
  }),
];
