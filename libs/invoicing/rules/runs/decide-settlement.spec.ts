import fc from 'fast-check';
import { Decimal, sum } from '#basics';
import { emptyStream } from '#event-store/rules';
import type { Company, Party } from '#parties/rules';
import { billPeriod, CALCULATION } from '#rating/rules';
import { type Facts, given, JANUARY, stamp } from '../../../../test/billing/given-ledger';
import type { LedgerEvent } from '../ledger/ledger-events';
import { periodState } from '../ledger/ledger-state';
import { Numbers } from '../ledger/numbers';
import { inputsFrom } from '../referenced-inputs';
import { decideSettlement } from './decide-settlement';
import { proposalFor } from './proposal';

interface Setting extends Facts {
  company?: Partial<Company>;
  customer?: Party | null;
  recalculate?: boolean;
}

const documentsIn = (events: readonly LedgerEvent[]) =>
  events.flatMap(({ type, data }) => (type === 'DocumentIssued' ? data : []));

/** Settles January after these events. The contract and the tariff are taken to have been the same all along. */
function settle(events: LedgerEvent[], { company, customer = { name: 'K' }, recalculate, ...facts }: Setting = {}) {
  const { log, ...state } = given(events, facts);
  const upTo = (references: readonly { stream: string; revision: number }[]) =>
    log.filter(({ stream, revision }) =>
      references.some(
        (to) =>
          to.stream === stream && (stream.startsWith('readings') ? to.revision >= revision : to.revision === revision),
      ),
    );
  const proposal = proposalFor(state, JANUARY.period);
  const earlier = documentsIn(proposal.sides.length > 0 ? events : [])
    .slice(-1)
    .map((document) => {
      const inputs = inputsFrom(document, upTo(document.pins));
      const bill = billPeriod(inputs, document.period, inputs.adjustments);
      return ['fees', { document, events: upTo(document.pins), bill }] as const;
    });
  const numbers = new Numbers('E-', [], 0);
  for (const document of documentsIn(events)) numbers.record(document);
  return decideSettlement(
    { ...proposal, issuedOn: state.today, recalculate },
    {
      ...state,
      stamp,
      numbers,
      company: { id: 'exempel', name: 'Exempel Elnät AB', ...company },
      customerOf: () => ({ reference: emptyStream('customer-K'), details: customer }),
      earlier: new Map(earlier),
      referenced: upTo(proposal.bill.rating.references),
    },
  );
}

const invoiced = (setting?: Setting) => [...settle([], setting).events];
const disputed: LedgerEvent = { type: 'ContractHeld', data: { contract: 'C', reason: 'Meter test' } };
const waived = (code: string, text?: string): LedgerEvent => ({
  type: 'LineWaived',
  data: { ...JANUARY, code, reason: 'Agreed', text },
});

it('issues a period once', () => {
  expect(invoiced()).toMatchObject([
    {
      type: 'DocumentIssued',
      data: { number: 'E-1', net: '472.00', total: '590.00', dueOn: '2025-03-05', reason: null },
    },
  ]);
  expect(settle(invoiced()).events).toEqual([]);
});

it('credits and replaces an invoice whose readings have changed', () => {
  // 100 + 1 488 × 0.50 = 844.
  expect(documentsIn(settle(invoiced(), { kw: [1, 2] }).events)).toMatchObject([
    { number: 'E-2', kind: 'credit-note', credits: 'E-1', total: '-590.00' },
    {
      number: 'E-3',
      kind: 'invoice',
      replaces: 'E-1',
      total: '1055.00',
      reason: expect.stringContaining('from 744 to 1 488 kWh'),
    },
  ]);
});

it('only credits an invoice that has no line left, and lets a later one replace it', () => {
  const events = [...invoiced(), waived('fixed'), waived('transfer')];
  const credit = settle(events).events;
  expect(documentsIn(credit)).toMatchObject([{ kind: 'credit-note' }]);
  const withdrawn: LedgerEvent = { type: 'WaiverWithdrawn', data: { ...JANUARY, code: 'fixed', reason: 'A mistake' } };
  expect(documentsIn(settle([...events, ...credit, withdrawn]).events)).toMatchObject([
    { number: 'E-3', replaces: 'E-1', total: '125.00', reason: 'Fast avgift is no longer waived.' },
  ]);
});

it('does not tell the customer of a waiver that has only got another text', () => {
  const events = [waived('fixed', 'Först')];
  events.push(...settle(events).events);
  events.push(
    { type: 'WaiverWithdrawn', data: { ...JANUARY, code: 'fixed', reason: 'New text' } },
    waived('fixed', 'Sedan'),
  );
  expect(settle(events, { kw: [1, 2] }).reason).not.toMatch(/waived|Sedan/);
});

describe('a hold', () => {
  const FAILING = 'E * 10000000000';

  it.each<[string, LedgerEvent[], Setting]>([
    ['missing-readings', [disputed], { kw: [], customer: null }],
    ['disputed', [disputed], { transfer: FAILING, customer: null }],
    ['missing-details', [], { transfer: FAILING, customer: null }],
    ['missing-details', [], { transfer: FAILING, company: { holdIncomplete: true } }],
    ['calculation-failed', [], { transfer: FAILING }],
  ])('gives %s before the later reasons', (reason, events, setting) => {
    expect(settle(events, setting).events).toMatchObject([{ type: 'InvoiceHeld', data: { reason } }]);
  });

  it('is recorded once, and lifted when there is nothing to issue', () => {
    const events = [...invoiced(), disputed];
    events.push(...settle(events, { kw: [1, 2] }).events);
    expect(settle(events, { kw: [1, 2] }).events).toEqual([]);
    expect(settle(events, { kw: [1, 2, 1] }).events).toEqual([{ type: 'HoldLifted', data: JANUARY }]);
  });

  it("keeps a consumer's raised bill until those very lines are approved", () => {
    const terms = { business: false };
    const events = invoiced({ terms });
    events.push(...settle(events, { terms, kw: [1, 2] }).events);
    const { hold } = periodState(given(events).ledger, JANUARY.period);
    expect(hold).toMatchObject({ reason: 'needs-approval', owed: '1055.00' });
    events.push({ type: 'LinesApproved', data: { ...JANUARY, digest: hold!.digest! } });
    expect(documentsIn(settle(events, { terms, kw: [1, 2] }).events)).toHaveLength(2);
    expect(settle(events, { terms, kw: [1, 3] }).events).toMatchObject([{ type: 'InvoiceHeld' }]);
  });
});

it('rebills what an older calculation got wrong only on command, and says why', () => {
  const [invoice] = documentsIn(invoiced());
  const older: LedgerEvent[] = [
    { type: 'DocumentIssued', data: { ...invoice!, total: '1.00', calculation: CALCULATION - 1 } },
  ];
  expect(settle(older)).toEqual({ events: [], outdated: true });
  expect(settle(older, { recalculate: true }).reason).toBe('The calculation was corrected in a newer version.');
});

it('keeps the numbers gapless and the balance right through any series of corrections', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 0, max: 5 }), { minLength: 1, maxLength: 5 }), (kw) => {
      const events: LedgerEvent[] = [];
      for (const index of kw.keys()) events.push(...settle(events, { kw: kw.slice(0, index + 1) }).events);
      const documents = documentsIn(events);
      expect(documents.map(({ number }) => number)).toEqual(documents.map((_, index) => `E-${index + 1}`));
      expect(sum(documents.map(({ total }) => total))).toEqual(new Decimal(125 + 465 * kw.at(-1)!));
      expect(settle(events, { kw }).events).toEqual([]);
    }),
    { seed: 1, numRuns: 20 },
  );
});
