# yaml-language-server: $schema=../tariff.schema.json
# What a plant draws is billed by a consumption contract of its own on the same point.
company: gotene
companyName: Götene Elförening
sheet: Inmatningstariffer. The sheet has no date, so this starts with the energy tax table, in 2018.
from: 2018-01
direction: production
yearlyFees: days

windows:
  high-load:
    clock: Europe/Stockholm
    reading: The sheet names no clock, so its hours are those that a customer sees on the wall.
    months: [1, 2, 3, 11, 12]
    weekdays: [mon, tue, wed, thu, fri]
    hours: [06-22]
    # New Year's Day, Epiphany, Maundy Thursday, Good Friday, Easter Monday, Christmas Eve to Boxing Day, New Year's Eve
    except: [01-01, 01-06, easter-3, easter-2, easter+1, 12-24, 12-25, 12-26, 12-31]

measures:
  E: { take: energy, of: activeExport }
  Eh: { take: energy, of: activeExport, within: high-load }
  Eo: { take: energy, of: activeExport, outside: high-load }
  bought: { take: energy, of: activeImport }
  P: { take: peak, of: activeExport }
  Qout: { take: peak, of: reactiveExport }

values:
  soldKwh: yearSum(E)
  boughtKwh: yearSum(bought)

prices:
  grid-benefit-high-load: 0.015 # 1.5 öre per kWh
  grid-benefit-other: 0.011 # 1.1 öre per kWh

lines:
  grid-benefit-high-load:
    description: Energiersättning höglasttid
    clause: Inmatningstariffer 4
    quantity: Eh
    unit: kWh
    compensation: true
  grid-benefit-other:
    description: Energiersättning övrig tid
    clause: Inmatningstariffer 4
    quantity: Eo
    unit: kWh
    compensation: true

examples:
  holiday: # 6 January is Epiphany, and 7 January an ordinary Tuesday.
    period: 2025-01
    hours: &two-hours { activeExport: { 2025-01-06T10: 10, 2025-01-07T10: 20 } }
    lines: { grid-benefit-high-load: 0.30, grid-benefit-other: 0.11 }

tariffs:
  prod-large:
    title: Storskalig produktion
    connection: high-voltage
    prices:
      fixed: 9000 # kr a year
      power: 4.9 # kr per kW and month
      transfer: 0.005 # 0.5 öre per kWh
    lines:
      fixed: &fixed
        description: Fast avgift
        clause: Inmatningstariffer 13 # the authority fees are included
        per: year
      power:
        description: Effektavgift
        clause: Inmatningstariffer 5
        quantity: P
        unit: kW
        per: month
      transfer:
        description: Överföringsavgift
        clause: Inmatningstariffer 7
        quantity: E
        unit: kWh
    notices:
      reactive-feed-in: &reactive-feed-in
        when: Qout > 0
        text: Reactive power was fed in, up to {Qout} kVAr, which is not allowed
    examples:
      fees:
        period: 2025-01
        measures: { 2025-01: { E: 500000, P: 2000 } }
        lines: { fixed: 764.38, power: 9800, transfer: 2500 }

  prod-small:
    title: Småskalig produktion
    connection: high-voltage
    suits: [{ that: P <= 1500, otherwise: it is for plants of up to 1 500 kW }]
    prices:
      fixed: 9000 # kr a year
      overrun: 30000 # kr a month
    lines:
      fixed: *fixed
      overrun:
        description: Överskridandeavgift
        clause: Inmatningstariffer 3
        when: anyEarlier(P > 1500) # the first such month gives a warning instead
        quantity: P > 1500
        unit: mån
        needsApproval: true # the customer must have been warned
    notices:
      reactive-feed-in: *reactive-feed-in
      above-tariff-limit:
        when: P > 1500 and not(anyEarlier(P > 1500))
        text: '{P} kW is the first time above 1 500 kW. Warn the customer: later such months are charged'
      overrun:
        when: P > 1500 and anyEarlier(P > 1500)
        text: '{P} kW is above 1 500 kW again'
        costs: [overrun]
    examples:
      second-month-above:
        period: 2025-02
        contract: { from: 2025-01-01 }
        measures: { 2025-01: { P: 1600 }, 2025-02: { P: 1501 } }
        lines: { overrun: 30000 }

  prod-lv:
    title: Produktion lågspänning, koncessionspliktigt nät
    connection: low-voltage
    prices: { fixed: 9000 }
    lines: { fixed: *fixed }
    notices: { reactive-feed-in: *reactive-feed-in }

  prod-lv-non-concession:
    title: Produktion lågspänning, icke koncessionspliktigt nät
    connection: low-voltage
    offered: only to plants on a grid that needs no concession
    prices: { fixed: 4500 }
    lines: { fixed: *fixed }

  prod-micro:
    title: Mikroproduktion
    connection: low-voltage
    contracts: { needsConsumptionContract: true } # clause 12, as are the limits
    suits: [{ that: P <= 43.5, otherwise: it is for at most 43.5 kW }]
    prices: { grid-benefit-high-load: 0.024, grid-benefit-other: 0.024 }
    notices:
      reactive-feed-in: *reactive-feed-in
      above-tariff-limit:
        when: P > 43.5
        text: '{P} kW is above the 43.5 kW that microproduction is for'
      net-exporter:
        when: soldKwh > boughtKwh
        at: year-end
        oncePer: year
        text: '{soldKwh} kWh was fed in this year, which is more than the {boughtKwh} kWh that the point bought'
    examples:
      holiday: { period: 2025-01, hours: *two-hours, lines: { grid-benefit-high-load: 0.48, grid-benefit-other: 0.24 } }
