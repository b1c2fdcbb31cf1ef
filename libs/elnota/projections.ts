import { contractsProjection } from '#contracts/projections';
import { talliesProjection } from '#desk/projections';
import type { Projection } from '#event-store';
import { dueProjection, ledgerProjection } from '#invoicing/projections';
import {
  addressesProjection,
  hoursProjection,
  importsProjection,
  masterDataProjection,
  rawMonthsProjection,
} from '#metering/projections';
import { noticesProjection } from '#notices/projections';
import { companiesProjection, customersProjection } from '#parties/projections';
import { determinantsProjection } from '#rating/projections';
import { pricesProjection } from '#tariffs/projections';

/** Every projection, in the order they run: each may read the tables of those before it. */
export const PROJECTIONS: readonly Projection[] = [
  masterDataProjection,
  addressesProjection,
  rawMonthsProjection,
  hoursProjection,
  importsProjection,
  pricesProjection,
  customersProjection,
  contractsProjection,
  companiesProjection,
  ledgerProjection,
  determinantsProjection,
  dueProjection,
  noticesProjection,
  talliesProjection,
];
