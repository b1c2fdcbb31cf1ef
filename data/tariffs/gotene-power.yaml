# yaml-language-server: $schema=../tariff.schema.json
company: gotene
companyName: Götene Elförening
sheet: Effekttariffer. The sheet has no date, so this starts with the energy tax table, in 2018.
from: 2018-01
direction: consumption
yearlyFees: days

measures:
  E: { take: energy, of: activeImport }
  P: { take: peak, of: activeImport }
  Q: { take: peak, of: reactiveImport }

values:
  S: subscribedKw

lines:
  fixed:
    description: Fast avgift
    clause: Effekttariffer 5 # the authority fees are included
    per: year
  transfer:
    description: Överföringsavgift
    clause: Effekttariffer 9
    quantity: E
    unit: kWh

tariffs:
  eff04:
    title: Effekttariff lågspänning 0,4 kV (EFF04)
    connection: low-voltage
    prices:
      fixed: 9000 # kr a year
      power: 57 # kr per kW and month
      transfer: 0.147 # 14.70 öre per kWh
      reactive: 57 # kr per kVAr and month
    lines:
      power:
        description: Effektavgift
        clause: Effekttariffer 2 and 6
        reading: The least allowed 40 kW is a floor on the bill, as nothing else could enforce it.
        quantity: max(P, 40)
        unit: kW
        per: month
      reactive:
        description: Överuttag av reaktiv effekt
        clause: Effekttariffer 10
        reading: Only the excess, since the table prices what is over the limit. The limit follows P without the floor.
        quantity: excess(Q, 0.5 * P)
        unit: kVAr
    notices:
      below-tariff-limit:
        when: P < 40
        at: month-end
        text: The month's peak of {P} kW is below the 40 kW that is billed; a fuse tariff may cost less
    examples:
      below-the-floor: # 57 × 40, and 57 × (25 − 0.5 × 30)
        period: 2025-01
        measures: { 2025-01: { E: 10000, P: 30, Q: 25 } }
        lines: { fixed: 764.38, power: 2280, transfer: 1470, reactive: 570 }

  nd10:
    title: Effekttariff högspänning 10 kV (ND10)
    connection: high-voltage
    prices:
      fixed: 21000 # kr a year
      subscription: 388 # kr per kW and year
      transfer: 0.08 # 8.00 öre per kWh
      reactive: 388 # kr per kVAr and year
      change-fee: 5000 # kr
    lines:
      subscription:
        description: Effektavgift, abonnerad effekt
        clause: Effekttariffer 7
        quantity: S
        unit: kW
        per: year
      change-fee:
        description: Administrativ avgift för ändrad effekt
        clause: Effekttariffer 3
        when: not(inMonths(1)) and S != previous(S)
      overrun:
        description: Förhöjd effektavgift vid överuttag
        clause: Effekttariffer 8
        yearEnd: true
        quantity: yearMax(excess(P, S))
        unit: kW
        price: 2 * subscription
      reactive:
        description: Överuttag av reaktiv effekt
        clause: Effekttariffer 11
        reading: >-
          The free share is each month's own, and the fee is for the year's highest reactive hour. So among the months
          with an excess, the first with the highest Q is billed, for its excess.
        yearEnd: true
        quantity: inMonthOfHighest(Q, Q - 0.5 * P, Q > 0.5 * P)
        unit: kVAr
    notices:
      overrun:
        when: P > S
        text: '{P} kW is above the subscribed {S} kW'
        costs: [overrun]
    examples:
      year-end: # 2 × 388 × (560 − 500), and 388 × (310 − 0.5 × 560)
        period: 2025-12
        contract: { from: 2025-01-01, subscribedKw: 500 }
        measures: { 2025-01: { P: 560, Q: 310 }, 2025-07: { P: 400, Q: 300 } }
        lines: { overrun: 46560, reactive: 11640 }
