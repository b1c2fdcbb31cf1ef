company: exempel
companyName: Exempel Elnät AB
sheet: Prislista elnät, from 2025-01-01
from: 2025-01
direction: consumption
connection: low-voltage

windows:
  night:
    clock: Europe/Stockholm
    reading: The sheet names no clock, so its hours are those on the wall.
    hours: [22-06]

measures:
  E: { take: energy, of: activeImport }
  P: { take: peak, of: activeImport, top: 3, onePerDay: true, weights: { night: 0.5 } }

lines:
  fixed: { description: Fast avgift, per: month }
  transfer: { description: Överföringsavgift, quantity: E, unit: kWh }
  power: { description: Effektavgift, quantity: P, unit: kW, per: month }

tariffs:
  villa:
    title: Villa 16–25 A
    prices: { fixed: 292, transfer: 0.05, power: 65 }
    examples:
      from-the-sheet: { period: 2025-01, measures: { 2025-01: { E: 1000, P: 5 } }, net: 667 }
