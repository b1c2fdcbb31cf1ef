import { compact } from '#tables';

export type CellType = 'id' | 'text' | 'day' | 'number' | 'flag' | 'word';

/** For each field of a contract: its type of cell, and a pattern for its other headers, without spaces or accents. */
const COLUMNS: Record<string, readonly [CellType, string]> = {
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
  'customer.address.street': ['text', '(gatu|faktura)?adress|address|gata'],
  'customer.address.postalCode': ['text', 'post(nr|nummer|code)|zip'],
  'customer.address.city': ['text', '(post)?ort'],
  'customer.address.country': ['text', 'land(skod)?'],
  changeFrom: ['day', 'andr(ing|as)(fran|sdatum)'],
  agreement: ['text', 'overenskommelse'],
};

export interface ContractColumn {
  readonly path: string;
  readonly type: CellType;
}

/** A field is also known by its path, such as `customer.address.city`, and by the last part of it. */
export function contractColumnOf(header: string): ContractColumn | undefined {
  const word = compact(header);
  const found = Object.entries(COLUMNS).find(([path, [, others]]) => {
    const last = compact(path.slice(path.lastIndexOf('.') + 1));
    const own = path.includes('.') ? `${compact(path)}|(customer)?${last}` : last;
    return new RegExp(`^(${own}|${others})$`).test(word);
  });
  return found && { path: found[0], type: found[1][0] };
}

/** The Swedish words for the values of `billing` and `energyTax`. */
export const WORDS = new Map([
  ['manadsvis', 'monthly'],
  ['manad', 'monthly'],
  ['varannanmanad', 'bimonthly'],
  ['normal', 'standard'],
  ['norra', 'northern'],
  ['nedsatt', 'northern'],
  ['befriad', 'exempt'],
]);
