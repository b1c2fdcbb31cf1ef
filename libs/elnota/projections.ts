import { contractsProjection } from '#contracts/contracts.projection';
import { customersProjection } from '#contracts/customers.projection';
import { talliesProjection } from '#desk/tallies.projection';
import type { Projection } from '#event-store/projection';
import { hoursProjection } from '#metering/hours.projection';
import { noticesProjection } from '#notices/notices.projection';
import { importsProjection } from '#reading-files/imports.projection';
import { companiesProjection } from '#settlement/companies.projection';
import { dueProjection } from '#settlement/due.projection';
import { figuresProjection } from '#settlement/figures.projection';
import { ledgerProjection } from '#settlement/ledger.projection';
import { pricesProjection } from '#tariffs/prices.projection';

/** Every projection, in the order they run: each may read the tables of those before it. */
export const PROJECTIONS: readonly Projection[] = [
  hoursProjection,
  importsProjection,
  pricesProjection,
  customersProjection,
  contractsProjection,
  companiesProjection,
  ledgerProjection,
  figuresProjection,
  dueProjection,
  noticesProjection,
  talliesProjection,
];
