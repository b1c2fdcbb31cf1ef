/**
 * A contract as the text of a read model, which every delivery reads: a list parses in a third of an object's time.
 * It comes back with every field, in one order, since each new set of fields has the engine compile settlement again.
 */
import type { EventReference } from '#event-store/rules';
import type { Contract, RegisteredContract } from './contract';
import { REGISTER_STREAM } from './events';

const FIELDS = [
  'id',
  'meteringPoint',
  'tariff',
  'customer',
  'business',
  'vatLiable',
  'from',
  'through',
  'billFrom',
  'billing',
  'subscribedKw',
  'subscribedWinterKw',
  'preliminaryKw',
  'preliminaryWinterKw',
  'energyTax',
  'reactiveMetered',
  'cancelled',
  'changes',
] as const;

/** It does not compile if a contract has a field that the list lacks. */
const BLANK: Record<keyof RegisteredContract, unknown> = Object.fromEntries(
  [...FIELDS, 'pin'].map((field) => [field, undefined]),
) as Record<(typeof FIELDS)[number] | 'pin', undefined>;

export function encodeContract(contract: Contract, { revision, hash }: EventReference): string {
  return JSON.stringify([revision, hash, ...FIELDS.map((field) => contract[field])]);
}

export function decodeContract(text: string): RegisteredContract {
  const values = JSON.parse(text) as unknown[];
  const contract = { ...BLANK };
  FIELDS.forEach((field, index) => (contract[field] = values[index + 2] ?? undefined));
  contract.pin = { stream: REGISTER_STREAM, revision: values[0], hash: values[1] };
  return contract as RegisteredContract;
}
