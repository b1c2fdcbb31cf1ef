# yaml-language-server: $schema=../../data/tariff.schema.json
# Transfer fees of a made-up company that follow the spot price.
company: provdala
companyName: Provdala Energi AB
from: 2025-01
direction: consumption

measures:
  E: { take: energy, of: activeImport }
  mean: { take: spot-mean, area: SE4 }
  V: { take: spot-value, of: activeImport, area: SE4, minutes: 60 }

prices: { transfer: 0.085 }

lines:
  transfer: { description: Överföringsavgift, quantity: E, unit: kWh }

tariffs:
  manadsmedel:
    title: Överföring efter månadens medelpris
    prices: { losses: 0.09 }
    lines:
      losses: { description: 'Nätförluster, 9 % av medelpriset', quantity: E * mean, unit: kr }
    examples:
      mean-of-60-ore: { period: 2025-01, measures: { 2025-01: { E: 1000, mean: 0.60 } }, net: 139 }
  timmedel:
    title: Överföring efter varje timmes medelpris
    prices: { losses: 0.05 }
    lines:
      losses: { description: 'Nätförluster, 5 % av spotpriset', quantity: V, unit: kr }
    examples:
      ten-kwh-at-2-kr: { period: 2025-01, measures: { 2025-01: { V: 20 } }, lines: { losses: 1 } }
