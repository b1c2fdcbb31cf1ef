# yaml-language-server: $schema=../tariff.schema.json
# No energy tax is billed here. Reading: clauses 5 and 8 mention it, but the tax is on consumption, never on feed-in.
company: skara
companyName: Skara Elnät AB
sheet: Avgifter & ersättning, elproduktion/inmatning, from 2024-07-01
from: 2024-07
direction: production
yearlyFees: twelfths

windows:
  high-load:
    clock: Europe/Stockholm
    reading: >-
      The sheet names no clock, so its hours are those that a customer sees on the wall. The other days that it leaves
      out never fall on a winter weekday.
    months: [1, 2, 3, 11, 12]
    weekdays: [mon, tue, wed, thu, fri]
    hours: [06-22]
    # New Year's Day, Epiphany, Maundy Thursday, Good Friday, Easter Monday, Christmas Eve to Boxing Day, New Year's Eve
    except: [01-01, 01-06, easter-3, easter-2, easter+1, 12-24, 12-25, 12-26, 12-31]

measures:
  E: { take: energy, of: activeExport }
  Eh: { take: energy, of: activeExport, within: high-load }
  Eo: { take: energy, of: activeExport, outside: high-load }
  P: { take: peak, of: activeExport }
  Ph: { take: peak, of: activeExport, within: high-load }
  Po: { take: peak, of: activeExport, outside: high-load }
  Qout: { take: peak, of: reactiveExport }
  occasions: { take: runs, of: activeExport, above: S }

values:
  S: subscribedKw
  occasionsThisYear: yearSum(occasions)

contracts:
  newSubscription: once-a-year

prices:
  overrun-occasions: 30000 # kr each
  grid-benefit-high-load: 0.024 # 2.4 öre per kWh
  grid-benefit-power-high-load: 0 # kr per kW and month
  grid-benefit-power-other: 0

lines:
  fixed:
    description: Fast avgift
    clause: Tillämpningsbestämmelser 3
    per: year
  overrun-occasions:
    description: Överträdelseavgift
    clause: Tillämpningsbestämmelser 6
    when: business
    quantity: occasions
    unit: st
  grid-benefit-high-load:
    description: Nätnytta höglasttid
    clause: Tillämpningsbestämmelser 2
    quantity: Eh
    unit: kWh
    compensation: true
  grid-benefit-other:
    description: Nätnytta normaltid
    clause: Tillämpningsbestämmelser 2
    quantity: Eo
    unit: kWh
    compensation: true
  grid-benefit-power-high-load:
    description: Effektersättning höglasttid
    clause: Tillämpningsbestämmelser 1
    quantity: Ph
    unit: kW
    per: month
    compensation: true
  grid-benefit-power-other:
    description: Effektersättning normaltid
    clause: Tillämpningsbestämmelser 1
    quantity: Po
    unit: kW
    per: month
    compensation: true

notices:
  overrun:
    when: P > S
    text: '{P} kW is above the subscribed {S} kW'
    costs: [overrun-occasions]
  repeated-overruns:
    when: occasions > 0 and occasionsThisYear > 1
    text: The subscription has been overrun {occasionsThisYear} times this year, which is grounds to end the contract
  reactive-feed-in:
    when: Qout > 0
    text: Reactive power was fed in, up to {Qout} kVAr, which is not allowed

examples:
  one-occasion: # Two hours in a row are one occasion.
    period: 2025-01
    contract: { subscribedKw: 40 }
    hours: { activeExport: { 2025-01-07T10: 50, 2025-01-07T11: 50 } }
    lines: { overrun-occasions: 30000, grid-benefit-high-load: 2.40 }

tariffs:
  prod-hsp:
    title: Produktion högspänning (PRODHSP)
    connection: high-voltage
    prices:
      fixed: 10800 # kr a year
      subscription: 4.9 # kr per kW and month
      transfer: 0.005 # 0.5 öre per kWh, in both windows
      grid-benefit-other: 0.015 # 1.5 öre per kWh
    lines:
      subscription:
        description: Abonnemangsavgift
        clause: Tillämpningsbestämmelser 4
        reading: >-
          The price is for a month, as the table's unit says, though the clause speaks of twelfths. It is paid once and
          not once per window, since an hour is in only one of them.
        quantity: S
        unit: kW
        per: month
      transfer:
        description: Överföringsavgift
        clause: Tillämpningsbestämmelser 5
        quantity: E
        unit: kWh
    examples:
      month: # 900 + 4.9 × 500 + 0.005 × 100 000, less 0.024 × 40 000 and 0.015 × 60 000
        period: 2025-01
        contract: { subscribedKw: 500 }
        measures: { 2025-01: { E: 100000, Eh: 40000, Eo: 60000 } }
        net: 1990

  prod-over-63a:
    title: Produktion lågspänning över 63 A (PROD>63A)
    connection: low-voltage
    prices: { fixed: 2400, grid-benefit-other: 0.024 }

  prod-under-63a:
    title: Produktion lågspänning upp till 63 A (PROD<63A)
    connection: low-voltage
    prices: { fixed: 200, grid-benefit-other: 0.024 }
    suits: [{ that: P <= 43.5, otherwise: a 63 A fuse carries at most 43.5 kW }]
