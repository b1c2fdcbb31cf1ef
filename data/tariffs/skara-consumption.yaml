# yaml-language-server: $schema=../tariff.schema.json
company: skara
companyName: Skara Elnät AB
sheet: Elnätsavgifter effekt – högspänning, from 2025-01-01
from: 2025-01
direction: consumption
connection: high-voltage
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
  Eh: { take: energy, of: activeImport, within: high-load }
  Eo: { take: energy, of: activeImport, outside: high-load }
  P: { take: peak, of: activeImport }
  Ph: { take: peak, of: activeImport, within: high-load }
  Q: { take: peak, of: reactiveImport }
  Qout: { take: peak, of: reactiveExport }
  feedInHours: { take: hours, of: activeExport, above: 0, unless: production-contract }

values:
  S: subscribedKw
  overrunMonths: yearSum(P > S)

contracts:
  newSubscription: once-a-year

tariffs:
  n3:
    title: Högspänning N3
    prices:
      fixed: 20265 # kr a year, with the three authority fees
      subscription: 163 # kr per kW and year
      high-load-power: 104 # kr per kW and month
      transfer-high-load: 0.0582 # 5.82 öre per kWh
      transfer-other: 0.0416 # 4.16 öre per kWh
      reactive: 70 # kr per kVAr and month
      unsubscribed-feed-in: 10000 # kr an hour
    lines:
      fixed:
        description: Fast avgift
        clause: Tillämpningsbestämmelser, Fast årsavgift
        per: year
      subscription:
        description: Abonnemangsavgift
        clause: Tillämpningsbestämmelser, Abonnemangsavgift
        quantity: S
        unit: kW
        per: year
      high-load-power:
        description: Högbelastningsavgift
        clause: Tillämpningsbestämmelser, Högbelastningsavgift
        reading: >-
          The price is the printed 104, which a customer can check, and not the 524/5 = 104.80 beside it. As a fee per
          month, it is shared out by days in a part month.
        quantity: Ph
        unit: kW
        per: month
      transfer-high-load:
        description: Överföringsavgift höglasttid
        clause: Tillämpningsbestämmelser, Överföringsavgift
        quantity: Eh
        unit: kWh
      transfer-other:
        description: Överföringsavgift övrig tid
        clause: Tillämpningsbestämmelser, Överföringsavgift
        quantity: Eo
        unit: kWh
      overrun:
        description: Överuttag av abonnerad effekt
        clause: Tillämpningsbestämmelser, Överuttag av abonnerad effekt
        reading: Every month of the year and any hour. The clause takes only its price from high load, not its hours.
        quantity: excess(P, S)
        unit: kW
        price: high-load-power
      reactive:
        description: Överuttag av reaktiv effekt
        clause: Tillämpningsbestämmelser, Reaktiv effekt
        quantity: excess(Q, 0.25 * S)
        unit: kVAr
      unsubscribed-feed-in:
        description: Inmatningsöverträdelseavgift
        clause: Övriga bestämmelser, on feed-in without a subscription
        quantity: feedInHours
        unit: h
        needsApproval: true
    notices:
      overrun:
        when: P > S
        text: '{P} kW is above the subscribed {S} kW'
        costs: [overrun]
      repeated-overruns:
        when: P > S and overrunMonths > 1
        text: The subscription has been overrun in {overrunMonths} months this year, which is grounds to end the contract
      reactive-feed-in:
        when: Qout > 0
        text: Reactive power was fed in, up to {Qout} kVAr, which is not allowed
    examples:
      overrun-on-a-holiday: # 6 January is Epiphany, so its 1 200 kW is an overrun but not in high load.
        period: 2025-01
        contract: { subscribedKw: 1000 }
        hours: { activeImport: { 2025-01-06T10: 1200, 2025-01-07T10: 1100 } }
        measures: { 2025-01: { Eh: 200000, Eo: 150000, Q: 400 } }
        lines:
          fixed: 1688.75
          subscription: 13583.33
          high-load-power: 114400
          transfer-high-load: 11640
          transfer-other: 6240
          overrun: 20800
          reactive: 10500
        net: 178852.08
