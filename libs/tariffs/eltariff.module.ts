import { Module } from '@nestjs/common';
import { ImportEltariffHandler } from './import-eltariff';

@Module({ providers: [ImportEltariffHandler] })
export class EltariffModule {}
