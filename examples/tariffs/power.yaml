# yaml-language-server: $schema=../../data/tariff.schema.json
# Power tariffs of a made-up company: a season's days, rounding, a price for each month, and other contracts and months.
company: testvik
companyName: Testviks Elverk AB
from: 2024-01
direction: consumption

windows:
  workdays:
    clock: Europe/Stockholm
    weekdays: [mon, tue, wed, thu, fri]
    hours: [07-19]
    except: [public-holidays, holiday-eves]

parameters:
  subscribedKvar: { description: Abonnerad reaktiv effekt, unit: kVAr }

measures:
  P: { take: peak, of: activeImport }
  Pw: { take: peak, of: activeImport, within: workdays }
  Q: { take: peak, of: reactiveImport }

tariffs:
  hogspanning:
    title: Högspänning
    connection: high-voltage
    prices: { winter: 330, reactive-subscription: 80, reactive: 186 }
    lines:
      winter: { description: Vinteravgift, quantity: subscribedKw, unit: kW, per: season, season: [11, 12, 1, 2, 3] }
      reactive-subscription: { description: Abonnerad reaktiv effekt, quantity: subscribedKvar, unit: kVAr }
      reactive:
        description: Överuttag av reaktiv effekt
        quantity: excess(Q, 0.5 * subscribedKw + subscribedKvar)
        unit: kVAr
    examples:
      january: # The winter of 2023 to 2024 has 152 days.
        period: 2024-01
        contract: { subscribedKw: 1000, parameters: { subscribedKvar: 100 } }
        measures: { 2024-01: { Q: 650 } }
        lines: { winter: 67302.63, reactive-subscription: 8000, reactive: 9300 }

  effekt:
    title: Effekt på vardagar
    prices:
      power: { 1: 90, 2: 90, 3: 70, 4: 50, 5: 40, 6: 30, 7: 30, 8: 35, 9: 40, 10: 50, 11: 70, 12: 90 }
    lines:
      power: { description: Effektavgift, quantity: 'round(Pw, 1)', unit: kW, per: month }
      base: { description: Baseffekt, quantity: 'round(P, 1)', unit: kW, per: month, price: power / 5 }
    examples:
      midsummer-eve: # 20 June is no workday, so 30 × 4.3 and 30/5 × 9.0.
        period: 2025-06
        hours: { activeImport: { 2025-06-19T10: 4.25, 2025-06-20T10: 9.04 } }
        lines: { power: 129, base: 54 }

  rullande:
    title: Effekt över tolv månader
    prices: { power: 20, low-use: 100 }
    lines:
      power: { description: Effektavgift, quantity: rollingMax(P), unit: kW, per: month }
      low-use: { description: Avgift för lågt uttag, when: ageInMonths() >= 12 and rollingMax(P) < 5, per: month }
    examples:
      eleven-months-on:
        period: 2025-01
        contract: { from: 2024-02-01 }
        measures: { 2024-02: { P: 10 }, 2025-01: { P: 4 } }
        lines: { power: 200, low-use: 0 }
      twelve-months-on:
        period: 2025-02
        contract: { from: 2024-02-01 }
        measures: { 2024-02: { P: 10 }, 2025-01: { P: 4 } }
        lines: { power: 80, low-use: 100 }

  inmatning:
    title: Inmatning utöver uttagsabonnemanget
    direction: production
    prices: { subscription: 38 }
    lines:
      subscription:
        description: Inmatningsabonnemang
        quantity: excess(subscribedKw, otherContract(subscribedKw))
        unit: kW
        per: year
    examples:
      month: # (1 000 − 400) × 38 / 12
        period: 2025-01
        contract: { subscribedKw: 1000 }
        otherContract: { subscribedKw: 400 }
        lines: { subscription: 1900 }
