import { Decimal, money, negated, sum, unique } from '#basics';
import { type Document, owedBy, type Statement } from '#invoicing';
import { bankgiroText } from '../rules/documents/identifiers';
import { counted, kronor, monthSv, numberSv } from '../rules/documents/swedish';
import { type Fact, type Letter, type Pdf, pdfOfLetter } from './letter';
import { type Column, drawSums, drawTable, type Sum, type TableRow } from './table';

const COLUMNS: Column[] = [
  ['Anläggning', 160, 'left'],
  ['Period', 78, 'left'],
  ['Slag', 88, 'left'],
  ['Nummer', 100, 'left'],
  ['Belopp, kr', 73, 'right'],
];

const ABOUT =
  'Samlingsfakturan sammanställer fakturorna nedan, som inte ska betalas var för sig. Momsen redovisas på respektive faktura.';

const KINDS = {
  invoice: ['Faktura', 'Fakturor'],
  credit: ['Kreditfaktura', 'Kreditfakturor'],
  replacement: ['Rättad faktura', 'Rättade fakturor'],
  selfBilled: ['Er ersättning', 'Er ersättning för inmatning'],
} as const;

function kindOf({ kind, selfBilled, replaces }: Document): keyof typeof KINDS {
  if (selfBilled) return 'selfBilled';
  return kind === 'credit-note' ? 'credit' : replaces ? 'replacement' : 'invoice';
}

function paymentOf({ total, dueOn, seller, buyer, paymentReference }: Statement): Fact[] {
  if (total.startsWith('-') && buyer.bankgiro)
    return [
      ['Vi betalar ut', kronor(negated(total))],
      ['Senast', dueOn],
      ['Till ert bankgiro', bankgiroText(buyer)],
      ['Referens', paymentReference],
    ];
  if (!new Decimal(total).gt(0))
    return [
      ['Tillgodo', kronor(negated(total))],
      ['Betalning', 'Ska inte betalas'],
    ];
  return [
    ['Att betala', kronor(total)],
    ['Förfallodatum', dueOn],
    ['Bankgiro', bankgiroText(seller)],
    ['OCR-nummer', paymentReference],
  ];
}

function rowOf(document: Document): TableRow {
  const { facilityAddress, meteringPoint, contract, reference, credits, difference, reasonSv } = document;
  const corrected =
    difference === undefined
      ? []
      : `Skillnad ${kronor(document.selfBilled ? negated(difference) : difference)}. ${reasonSv ?? ''}`;
  const about = [
    facilityAddress ? meteringPoint : [],
    `avtal ${contract}`,
    reference ?? [],
    credits ? `krediterar ${credits}` : corrected,
  ];
  return {
    texts: [
      facilityAddress?.street ?? meteringPoint,
      monthSv(document.period),
      KINDS[kindOf(document)][0],
      document.number,
      numberSv(owedBy(document)),
    ],
    remark: about.flat().join(' · '),
  };
}

/** `documents` are those that the statement lists. They are shown by contract, so that a correction stands together. */
export function statementPdfOf(statement: Statement, documents: readonly Document[], logo?: Buffer): Promise<Pdf> {
  const { number, issuedOn, seller: company, buyer: customer } = statement;
  const points = unique(documents.map(({ meteringPoint }) => meteringPoint));
  const letter: Letter = {
    title: 'Samlingsfaktura',
    number,
    issuedOn,
    company,
    logo,
    customer,
    roles: ['Från', 'Till'],
    payment: paymentOf(statement),
    notices: [ABOUT],
    facts: [
      ['Nummer', number],
      ['Datum', issuedOn],
      ['Kundnummer', statement.customer],
      ['Omfattar', counted(points.length, 'anläggning', 'anläggningar')],
      ['Er referens', customer.reference],
    ],
  };
  const sums = Object.entries(KINDS).flatMap(([kind, [, label]]): Sum[] => {
    const own = documents.filter((document) => kindOf(document) === kind);
    return own.length > 0 ? [[`${label}, ${own.length} st`, numberSv(money(sum(own.map(owedBy))))]] : [];
  });
  const byContract = new Intl.Collator('sv', { numeric: true });
  const rows = documents.toSorted((a, b) => byContract.compare(a.contract, b.contract)).map(rowOf);
  return pdfOfLetter(letter, (sheet) => {
    drawTable(sheet, COLUMNS, rows);
    drawSums(sheet, sums, ['Totalt, kr', numberSv(statement.total)]);
  });
}
