import { contractsProjection } from '#contracts';
import { talliesProjection } from '#desk';
import type { Projection } from '#event-store';
import { dueProjection, ledgerProjection } from '#invoicing';
import { hoursProjection, importsProjection } from '#metering';
import { noticesProjection } from '#notices';
import { companiesProjection, customersProjection } from '#parties';
import { determinantsProjection } from '#rating';
import { pricesProjection } from '#tariffs';

/** Every projection, in the order they run: each may read the tables of those before it. */
export const PROJECTIONS: readonly Projection[] = [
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
