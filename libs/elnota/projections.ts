import { contractsProjection } from '#contracts/projections';
import { talliesProjection } from '#desk/projections';
import type { AnyProjection } from '#event-store';
import { dueProjection, ledgerProjection } from '#invoicing/projections';
import {
  addressesProjection,
  hoursProjection,
  importsProjection,
  masterDataProjection,
  streamsProjection,
} from '#metering/projections';
import { noticesProjection } from '#notices/projections';
import { companiesProjection, customersProjection } from '#parties/projections';
import { determinantsProjection } from '#rating/projections';
import { pricesProjection } from '#tariffs/projections';

/** Every projection, each after those that it is built on. */
export const PROJECTIONS: readonly AnyProjection[] = [
  masterDataProjection,
  addressesProjection,
  streamsProjection,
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
