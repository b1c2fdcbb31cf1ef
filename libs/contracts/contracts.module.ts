import { Module } from '@nestjs/common';
import { ImportContractsHandler } from './import-contracts';
import { ListContractsHandler } from './list-contracts';

@Module({ providers: [ImportContractsHandler, ListContractsHandler] })
export class ContractsModule {}
