# yaml-language-server: $schema=../tariff.schema.json
company: kraftringen
companyName: Kraftringen
sheet: Högspänning effektkund, from 2021-01-01
from: 2021-01
direction: consumption
connection: high-voltage
yearlyFees: twelfths

windows:
  high-load:
    clock: normal # under Övrigt
    months: [1, 2, 3, 11, 12]
    weekdays: [mon, tue, wed, thu, fri]
    hours: [06-22]
    # New Year's Day, Epiphany, Maundy Thursday, Good Friday, Easter Monday, Christmas Eve to Boxing Day, New Year's Eve
    except: [01-01, 01-06, easter-3, easter-2, easter+1, 12-24, 12-25, 12-26, 12-31]

measures:
  E: { take: energy, of: activeImport }
  P: { take: peak, of: activeImport }
  Ph: { take: peak, of: activeImport, within: high-load }
  Q: { take: peak, of: reactiveImport }

values:
  S: subscribedKw
  Y: yearMax(P)
  M: yearMeanOfTop(2, Ph, inMonths(1, 2, 3, 11, 12))

lastYear:
  lastY: { of: Y, atFirst: preliminaryKw }
  lastM: { of: M, atFirst: preliminaryWinterKw }

contracts:
  newSubscription: january
  registerChangesBy: 11-30

prices:
  fixed: 12000 # kr a year
  subscription: 194 # kr per kW and year
  power: 463 # kr per kW and year
  transfer: 0.055 # 5.50 öre per kWh
  reactive: 100 # kr per kVAr

lines:
  fixed:
    description: Fast avgift
    clause: The table of fees
    per: year
  transfer:
    description: Överföringsavgift
    clause: Energiavgift
    quantity: E
    unit: kWh
  power-preliminary:
    description: Effektavgift, preliminär
    clause: Effektavgift
    quantity: lastM
    unit: kW
    price: power
    per: year
  power-settlement:
    description: Effektavgift, årsavräkning
    clause: Effektavgift
    reading: >-
      The sheet assumes a whole year. A contract with one winter month has that month's peak for its mean, and one with
      none has 0. A contract that covers part of a year is settled for that part, as its instalments were.
    settles: power-preliminary
    quantity: M
    unit: kW

tariffs:
  hv-over-1000:
    title: Högspänning, abonnemang över 1 000 kW
    contracts:
      requires: [{ that: S > 1000, otherwise: subscribedKw must be above 1 000 on this tariff }]
    lines:
      subscription:
        description: Abonnemangsavgift
        clause: Abonnemangsavgift, överstigande 1 000 kW
        quantity: S
        unit: kW
        per: year
      overrun:
        description: Överuttag av abonnerad effekt
        clause: Abonnemangsavgift, överstigande 1 000 kW
        reading: An excess kW has paid no fee, so it pays the fee and the 100 % on top.
        yearEnd: true
        quantity: yearMax(excess(P, S))
        unit: kW
        price: 2 * subscription
      power-overrun:
        description: Tillägg på effektavgift vid överuttag
        clause: Effektavgift, överstigande 1 000 kW
        reading: >-
          Only the surcharge, as all of M already pays the fee. M belongs to no one month, so it is held against the
          subscription of the last.
        yearEnd: true
        quantity: excess(M, S)
        unit: kW
        price: power
      reactive:
        description: Överuttag av reaktiv effekt
        clause: Reaktiv effekt
        yearEnd: true
        quantity: yearMax(excess(Q, 0.5 * S))
        unit: kVAr
    notices:
      overrun:
        when: P > S
        text: '{P} kW is above the subscribed {S} kW'
        costs: [overrun, power-overrun]
    examples:
      year-end: # M is the mean of 1 600 and 1 520 kW.
        period: 2025-12
        contract: { from: 2025-01-01, subscribedKw: 1500, preliminaryWinterKw: 1400 }
        measures: { 2025-01: { Ph: 1600 }, 2025-02: { Ph: 1520 }, 2025-07: { P: 1650, Q: 820 } }
        lines: { power-settlement: 74080, overrun: 58200, power-overrun: 27780, reactive: 7000 }

  hv-up-to-1000:
    title: Högspänning, abonnemang upp till 1 000 kW
    suits: [{ that: P <= 1000, otherwise: 'it is for up to 1 000 kW' }]
    lines:
      subscription-preliminary:
        description: Abonnemangsavgift, preliminär
        clause: Abonnemangsavgift, upp till 1 000 kW
        quantity: lastY
        unit: kW
        price: subscription
        per: year
      subscription-settlement:
        description: Abonnemangsavgift, årsavräkning
        clause: Abonnemangsavgift, upp till 1 000 kW
        settles: subscription-preliminary
        quantity: Y
        unit: kW
      reactive:
        description: Överuttag av reaktiv effekt
        clause: Reaktiv effekt # the year's highest hour is the subscribed power here
        yearEnd: true
        quantity: excess(yearMax(Q), 0.5 * Y)
        unit: kVAr
    notices:
      above-tariff-limit:
        when: P > 1000
        text: '{P} kW is above the 1 000 kW that this tariff is for'
    examples:
      year-end: # 194 × (900 − 800), 463 × (850 − 700), and 100 × (500 − 0.5 × 900)
        period: 2025-12
        contract: { from: 2025-01-01, preliminaryKw: 800, preliminaryWinterKw: 700 }
        measures: { 2025-01: { P: 900, Ph: 900, Q: 500 }, 2025-02: { P: 800, Ph: 800 } }
        lines: { subscription-settlement: 19400, power-settlement: 69450, reactive: 5000 }
