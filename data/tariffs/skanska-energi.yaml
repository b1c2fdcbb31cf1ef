# yaml-language-server: $schema=../tariff.schema.json
company: skanska-energi
companyName: Skånska Energi Nät AB
sheet: Avgiftsvillkor (HSP), from 2020-01-01
from: 2020-01
direction: consumption
connection: high-voltage
yearlyFees: twelfths

windows:
  high-load: # "Vinter vardag", section B. The sheet leaves out no holidays.
    clock: normal # section G
    months: [1, 2, 3, 11, 12]
    weekdays: [mon, tue, wed, thu, fri]
    hours: [06-22]

measures:
  E: { take: energy, of: activeImport }
  P: { take: peak, of: activeImport }
  Ph: { take: peak, of: activeImport, within: high-load }
  Q: { take: peak, of: reactiveImport }

values:
  S: subscribedKw
  W: subscribedWinterKw

tariffs:
  hsp:
    title: Högspänning (HSP)
    prices:
      fixed: 25000 # kr a year
      authority-fee: 3809 # kr a year, at the level of 2020: reprice it for later years
      subscription: 94 # kr per kW and year
      subscription-winter: 227 # kr per kW and year
      transfer: 0.05 # 5.0 öre per kWh
      reactive: 155 # kr per kVAr
    lines:
      fixed:
        description: Fast avgift
        clause: A1 and C1
        per: year
      authority-fee:
        description: Myndighetsavgift
        clause: A5 and C5
        per: year
      subscription:
        description: Abonnemangsavgift
        clause: A2 and C2
        quantity: S
        unit: kW
        per: year
      subscription-winter:
        description: Abonnemangsavgift, vinter vardag
        clause: A2 and C2
        quantity: W
        unit: kW
        per: year
      transfer:
        description: Energiavgift
        clause: A3 and C3
        quantity: E
        unit: kWh
      overrun:
        description: Överskridande av abonnemang
        clause: D
        reading: An excess kW has paid no fee, so it pays the fee and the 100 % on top.
        yearEnd: true
        quantity: yearMax(excess(P, S))
        unit: kW
        price: 2 * subscription
      overrun-winter:
        description: Överskridande av abonnemang, vinter vardag
        clause: D
        reading: On top of the overrun of the whole year, as C2 makes the winter fee an addition to the yearly one.
        yearEnd: true
        quantity: yearMax(excess(Ph, W))
        unit: kW
        price: 2 * subscription-winter
      reactive:
        description: Överuttag av reaktiv effekt
        clause: E
        yearEnd: true
        quantity: yearMax(excess(Q, 0.5 * S), inMonths(1, 2, 3, 4, 10, 11, 12))
        unit: kVAr
    notices:
      overrun:
        when: P > S
        text: '{P} kW is above the subscribed {S} kW'
        costs: [overrun]
      overrun-winter:
        when: Ph > W
        text: '{Ph} kW on a winter weekday is above the subscribed {W} kW'
        costs: [overrun-winter]
    examples:
      year-end: # Christmas Eve of 2020 is a Thursday, and counts as a winter weekday.
        period: 2020-12
        contract: { from: 2020-01-01, subscribedKw: 1000, subscribedWinterKw: 800 }
        hours:
          activeImport: { 2020-07-15T10: 1100, 2020-12-24T10: 850 }
          reactiveImport: { 2020-04-15T10: 560 }
        lines: { overrun: 18800, overrun-winter: 22700, reactive: 9300 }
