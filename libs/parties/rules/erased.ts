import type { Party } from './party';

/** Stands in for a customer whose name and address have been erased. */
export const ERASED: Party = { name: '(raderad)' };
