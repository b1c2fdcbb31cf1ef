/** The columns of the tables of points, installations and outages, with their Swedish headers. */
import type { RecordLayout } from '#tables/rules';

const POINT = '(meteringpoint|point|matpunkts?|anlaggnings?)(id|nr|nummer)?|gsrn';
const CANCELLED = ['flag', 'canceled|makulerat|makulerad|annullerat|annullerad'] as const;
const FROM = 'start(date|time|datum|tid)?|fran(ochmed|datum)?|fom';
const UNTIL = 'end(date|time)?|slut(datum|tid)?|till(datum)?|to';

export const POINT_LAYOUT: RecordLayout = {
  columns: {
    id: ['id', POINT],
    'address.street': ['text', '(gatu|anlaggnings)?adress|address|gata'],
    'address.postalCode': ['text', 'post(nr|nummer|code)|zip'],
    'address.city': ['text', '(post)?ort'],
    'address.country': ['text', 'land(skod)?'],
    gridArea: ['id', '(nat|natavraknings)?omrades?(id)?'],
    capacityKw: ['number', 'capacity|(kapacitet|anslutningseffekt)(kw)?'],
    fuseA: ['number', 'fuse|(huvud|matar)?sakring(sstorlek)?a?'],
    sumOf: ['ids', 'summaav|summerar|delpunkter|parts'],
  },
  leastColumns: 2,
  example: 'id, gridArea, fuseA',
  telltale: 'id',
};

/** A register without a channel in its header is that of consumption. */
function registerColumns(end: 'opening' | 'closing', swedish: string): RecordLayout['columns'] {
  const headed = (channel: string): readonly ['number', string] => [
    'number',
    `(${end}|${swedish})${channel}(kwh|kvarh)?`,
  ];
  return {
    [`${end}.activeImport`]: headed('(uttag|forbrukning|activeimport)?'),
    [`${end}.activeExport`]: headed('(inmatning|produktion|activeexport)'),
    [`${end}.reactiveImport`]: headed('(reaktivt?(uttag)?|reactiveimport)'),
    [`${end}.reactiveExport`]: headed('(reaktivt?inmatning|reactiveexport)'),
  };
}

export const INSTALLATION_LAYOUT: RecordLayout = {
  columns: {
    id: ['id', '(installations?|placerings?)(id|nr|nummer)?'],
    meter: ['id', '(meter|matare?)(id|nr|nummer|number)?|serienummer'],
    meteringPoint: ['id', POINT],
    constant: ['number', '(meter|matar)?(constant|konstant)|omsattning'],
    digits: ['number', '(antal)?(heltals)?siffror'],
    from: ['instant', `${FROM}|uppsatt|installerad`],
    until: ['instant', `${UNTIL}|nedtagen`],
    ...registerColumns('opening', '(start|ingaende|uppsattnings)(matar)?stallning'),
    ...registerColumns('closing', '(slut|utgaende|nedtagnings)(matar)?stallning'),
    cancelled: CANCELLED,
  },
  leastColumns: 2,
  example: 'id, meter, meteringPoint, constant, from',
  telltale: 'meter',
};

export const OUTAGE_LAYOUT: RecordLayout = {
  columns: {
    id: ['id', '(outage|avbrotts?)(id|nr|nummer)?'],
    meteringPoints: ['ids', `${POINT}|points|matpunkter|anlaggningar`],
    from: ['instant', FROM],
    until: ['instant', UNTIL],
    compensated: ['flag', 'ersatts|ersattning'],
    cancelled: CANCELLED,
  },
  leastColumns: 2,
  example: 'id, meteringPoints, from, until',
  telltale: 'meteringPoints',
};
