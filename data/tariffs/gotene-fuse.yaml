# yaml-language-server: $schema=../tariff.schema.json
# A single-phase connection of up to 25 A, and what a production plant draws, go on 16a.
# What a fuse carries is three phases of 230 V at its rating.
company: gotene
companyName: Götene Elförening
sheet: Säkringstariff and Tillfällig tariff. The sheet has no date, so this starts with the energy tax table, in 2018.
from: 2018-01
direction: consumption
yearlyFees: days
connection: low-voltage

measures:
  E: { take: energy, of: activeImport }
  P: { take: peak, of: activeImport }

values:
  yearKwh: yearSum(E)

contracts:
  bimonthly: true

prices:
  transfer: 0.147 # 14.70 öre per kWh

lines:
  fixed:
    description: Nätavgift
    clause: Säkringstariff 4; tillfällig tariff 7 # the authority fees are included
    per: year
  transfer:
    description: Överföringsavgift
    clause: Säkringstariff 4; tillfällig tariff 7
    quantity: E
    unit: kWh

examples:
  transfer: { period: 2025-01, measures: { 2025-01: { E: 1000 } }, lines: { transfer: 147 } }

tariffs:
  16a-lgh:
    title: Nätavgift lägenhet 16 A
    prices: { fixed: 1332 }
    offered: only to flats in a building with at least three
    suits:
      - { that: P <= 11.04, otherwise: a 16 A fuse carries at most 11.04 kW }
      - { that: yearKwh <= 8000, otherwise: it is for at most 8 000 kWh a year }
    notices:
      above-tariff-limit:
        when: yearKwh > 8000
        oncePer: year
        text: '{yearKwh} kWh this year is above the 8 000 kWh that the flat tariff is for'
    examples: { 31-days: { period: 2025-01, lines: { fixed: 113.13 } } }
  16a:
    title: Nätavgift 16 A
    prices: { fixed: 2817 }
    suits: [{ that: P <= 11.04, otherwise: a 16 A fuse carries at most 11.04 kW }]
    examples: { 31-days: { period: 2025-01, lines: { fixed: 239.25 } } }
  20a:
    title: Nätavgift 20 A
    prices: { fixed: 4772 }
    suits: [{ that: P <= 13.8, otherwise: a 20 A fuse carries at most 13.8 kW }]
    examples: { 31-days: { period: 2025-01, lines: { fixed: 405.29 } } }
  25a:
    title: Nätavgift 25 A
    prices: { fixed: 5748 }
    suits: [{ that: P <= 17.25, otherwise: a 25 A fuse carries at most 17.25 kW }]
    examples: { 31-days: { period: 2025-01, lines: { fixed: 488.19 } } }
  35a:
    title: Nätavgift 35 A
    prices: { fixed: 8395 }
    suits: [{ that: P <= 24.15, otherwise: a 35 A fuse carries at most 24.15 kW }]
    examples: { 31-days: { period: 2025-01, lines: { fixed: 713 } } }
  50a:
    title: Nätavgift 50 A
    prices: { fixed: 12485 }
    suits: [{ that: P <= 34.5, otherwise: a 50 A fuse carries at most 34.5 kW }]
    examples: { 31-days: { period: 2025-01, lines: { fixed: 1060.37 } } }
  63a:
    title: Nätavgift 63 A
    prices: { fixed: 17348 }
    suits: [{ that: P <= 43.47, otherwise: a 63 A fuse carries at most 43.47 kW }]
    examples: { 31-days: { period: 2025-01, lines: { fixed: 1473.39 } } }
  25-bygg:
    title: Nätavgift byggskåp 25 A
    prices: { fixed: 8622 }
    suits: [{ that: P <= 17.25, otherwise: a 25 A fuse carries at most 17.25 kW }]
    offered: only to temporary connections
    examples: { 31-days: { period: 2025-01, lines: { fixed: 732.28 } } }
  35-bygg:
    title: Nätavgift byggskåp 35 A
    prices: { fixed: 12593 }
    suits: [{ that: P <= 24.15, otherwise: a 35 A fuse carries at most 24.15 kW }]
    offered: only to temporary connections
    examples: { 31-days: { period: 2025-01, lines: { fixed: 1069.54 } } }
  50-bygg:
    title: Nätavgift byggskåp 50 A
    prices: { fixed: 18728 }
    suits: [{ that: P <= 34.5, otherwise: a 50 A fuse carries at most 34.5 kW }]
    offered: only to temporary connections
    examples: { 31-days: { period: 2025-01, lines: { fixed: 1590.60 } } }
  63-bygg:
    title: Nätavgift byggskåp 63 A
    prices: { fixed: 26022 }
    suits: [{ that: P <= 43.47, otherwise: a 63 A fuse carries at most 43.47 kW }]
    offered: only to temporary connections
    examples: { 31-days: { period: 2025-01, lines: { fixed: 2210.09 } } }
