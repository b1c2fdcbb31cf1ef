# Energy tax on electricity, in öre per kWh without VAT, by month of delivery.
# A rate holds until the next one or the end of its calendar year. `elnota tax set` extends the table in a store.
# Reading: this table decides, whatever a price sheet prints. Skånska Energi's sheet for 2020 prints the rate of 2021,
# and Kraftringen's prints none.
- { from: 2018-01, standard: 33.1, northernDeduction: 9.6 }
- { from: 2019-01, standard: 34.7, northernDeduction: 9.6 }
- { from: 2020-01, standard: 35.3, northernDeduction: 9.6 }
- { from: 2021-01, standard: 35.6, northernDeduction: 9.6 }
- { from: 2022-01, standard: 36.0, northernDeduction: 9.6 }
- { from: 2023-01, standard: 39.2, northernDeduction: 9.6 }
- { from: 2024-01, standard: 42.8, northernDeduction: 9.6 }
- { from: 2025-01, standard: 43.9, northernDeduction: 9.6 }
- { from: 2026-01, standard: 36.0, northernDeduction: 9.6 }
