# yaml-language-server: $schema=../../data/tariff.schema.json
# Fuse tariffs of a made-up company: fees that are billed once, a parameter, prices set monthly, and fees by the day.
company: exempelby
companyName: Exempelby Elnät AB
from: 2025-01
direction: consumption
yearlyFees: days

parameters:
  extraPoints: { description: Extra mätpunkter, unit: st, default: 0 }

measures:
  E: { take: energy, of: activeImport }

contracts: { quarterly: true }

prices:
  moving-in: 250
  extra-points: 275 # kr a month
  authority-fees: 105.45
  transfer: { 2025-01: 0.0967, 2025-02: 0.1109 } # It is set after each month, with `tariffs reprice`.

lines:
  moving-in: { description: Inflyttningsavgift, on: first-day }
  extra-points: { description: Extra mätpunkt, quantity: extraPoints, unit: st, per: month }
  authority-fees: { description: Årets myndighetsavgifter, on: 12-31 }
  transfer: { description: Överföringsavgift, quantity: E, unit: kWh }

examples:
  february:
    period: 2025-02
    contract: { parameters: { extraPoints: 2 } }
    measures: { 2025-02: { E: 1000 } }
    lines: { moving-in: 250, extra-points: 550, transfer: 110.90 }
  march: { period: 2025-03, held: missing-price }

tariffs:
  16a:
    title: Säkring 16 A
    prices: { fixed: 1585 }
    lines: { fixed: { description: Fast avgift, per: year } }
    examples:
      change-of-fuse: # Moving in is billed once, and the fuses cost 60.79 for 14 days and 111.79 for 17.
        period: 2025-01
        contract: { changes: [{ from: 2025-01-15, tariff: exempelby/20a }] }
        lines: { moving-in: 250, fixed: 172.58 }
  20a:
    title: Säkring 20 A
    prices: { fixed: 2400 }
    lines: { fixed: { description: Fast avgift, per: year } }
  tillfallig:
    title: Tillfällig anslutning
    offered: only to temporary connections
    prices: { fixed: 40 }
    lines: { fixed: { description: Dygnsavgift, per: day } }
    examples:
      ten-days: { period: 2025-01, contract: { from: 2025-01-10, through: 2025-01-19 }, lines: { fixed: 400 } }
