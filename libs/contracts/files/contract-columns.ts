import type { RecordLayout } from '#tables';

const COLUMNS: RecordLayout['columns'] = {
  id: ['id', '(contract|avtals?)(id|nr|nummer|number)?'],
  meteringPoint: ['id', '(meteringpoint|point|matpunkts?|anlaggnings?)(id|nr|nummer)?|gsrn'],
  tariff: ['word', '(nat)?tariff(id)?'],
  from: ['day', 'start(date|datum)?|fran(ochmed|datum)?|fom|validfrom'],
  through: ['day', 'end(date)?|slut(datum)?|till(ochmed|datum)?|tom|to'],
  billFrom: ['day', 'fakturera(s)?fran'],
  billing: ['word', 'fakturering|faktureringsintervall'],
  subscribedKw: ['number', 'abonneradeffekt(kw)?|abonnemangkw|subscribedpower(kw)?'],
  subscribedWinterKw: ['number', 'abonnerad(vinter|hogbelastnings)effekt(kw)?'],
  preliminaryKw: ['number', 'preliminareffekt(kw)?'],
  preliminaryWinterKw: ['number', 'preliminar(vinter|hogbelastnings)effekt(kw)?'],
  expectedAnnualKwh: ['number', '(beraknad|forvantad)(arsforbrukning|arsanvandning|arsenergi)(kwh)?'],
  energyTax: ['word', 'energiskatt'],
  reactiveMetered: ['flag', 'reaktivmatning'],
  cancelled: ['flag', 'canceled|makulerat|makulerad|annullerat'],
  'customer.id': ['id', '(customer|kund)(id|nr|nummer|number)'],
  'customer.name': ['text', 'customer|kund|(kund)?namn'],
  'customer.business': ['flag', 'foretag(skund)?|naringsidkare'],
  'customer.vatLiable': ['flag', 'momspliktig|momsskyldig'],
  'customer.orgNumber': ['id', '(org|organisations?|organization)(nr|nummer|number)'],
  'customer.vatNumber': ['text', '(moms(reg|registrerings)?|vat)(nr|nummer)'],
  'customer.reference': ['text', '(er|kund)?referens'],
  'customer.bankgiro': ['text', 'bg'],
  'customer.endpoint': ['text', 'peppol(id|adress)?'],
  'customer.address.street': ['text', '(gatu)?adress|address|gata'],
  'customer.address.postalCode': ['text', 'post(nr|nummer|code)|zip'],
  'customer.address.city': ['text', '(post)?ort'],
  'customer.address.country': ['text', 'land(skod)?'],
  'customer.email': ['text', '(faktura)?(epost|mejl|mail)(adress)?'],
  'customer.delivery': ['word', '(leverans|distributions?|faktura)satt|distribution'],
  'customer.collective': ['flag', 'samlingsfaktura'],
  reference: ['text', 'contractreference|(avtals|faktura)referens|markning'],
  'invoiceAddress.careOf': ['text', '(faktura)?co(adress)?'],
  'invoiceAddress.street': ['text', 'faktura(gatu)?adress|fakturagata|invoiceaddress'],
  'invoiceAddress.postalCode': ['text', 'fakturapost(nr|nummer)'],
  'invoiceAddress.city': ['text', 'faktura(post)?ort'],
  'invoiceAddress.country': ['text', 'fakturaland(skod)?'],
  changeFrom: ['day', 'andr(ing|as)(fran|sdatum)'],
  agreement: ['text', 'overenskommelse'],
};

/** The Swedish words for the values of `billing`, `energyTax` and `delivery`. */
const WORDS = new Map([
  ['manadsvis', 'monthly'],
  ['manad', 'monthly'],
  ['varannanmanad', 'bimonthly'],
  ['kvartal', 'quarterly'],
  ['kvartalsvis', 'quarterly'],
  ['normal', 'standard'],
  ['norra', 'northern'],
  ['nedsatt', 'northern'],
  ['befriad', 'exempt'],
  ['efaktura', 'peppol'],
  ['epost', 'email'],
  ['email', 'email'],
  ['mejl', 'email'],
  ['brev', 'post'],
  ['papper', 'post'],
]);

/** A parameter that a tariff declares has a column of its own name. */
export function contractLayout(parameters: readonly string[]): RecordLayout {
  const declared = parameters.map(
    (name) =>
      [`parameters.${name}`, ['number', `(parameter)?${name.toLowerCase()}(st|antal|kw|kvar|kwh|a|m)?`]] as const,
  );
  return {
    columns: { ...COLUMNS, ...Object.fromEntries(declared) },
    leastColumns: 4,
    example: 'id, meteringPoint, tariff, customer.id, from',
    telltale: 'tariff',
    words: WORDS,
  };
}
