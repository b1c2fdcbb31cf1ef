import { EventType } from '#event-store/rules';
import type { Contract } from './contract';

/** All contracts share one stream, so that its revision guards the rules that span several. */
export const REGISTER_STREAM = 'contracts';

/** A contract, new or amended, in full. */
export const ContractRegistered = new EventType<Contract>('ContractRegistered');
