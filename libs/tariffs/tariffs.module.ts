import { Module } from '@nestjs/common';
import { ImportEltariffHandler } from './import-eltariff';
import { ImportSpotPricesHandler } from './import-spot-prices';
import { ListPricesHandler } from './list-prices';
import { PublishTariffsHandler } from './publish-tariffs';
import { RepriceTariffsHandler } from './reprice-tariffs';
import { SetBaseAmountHandler } from './set-base-amount';
import { SetEnergyTaxHandler } from './set-energy-tax';
import { ShowTariffHandler } from './show-tariff';
import { UpdateTariffsHandler } from './update-tariffs';

@Module({
  providers: [
    ImportSpotPricesHandler,
    ListPricesHandler,
    PublishTariffsHandler,
    RepriceTariffsHandler,
    SetBaseAmountHandler,
    SetEnergyTaxHandler,
    ShowTariffHandler,
    UpdateTariffsHandler,
  ],
})
export class TariffsModule {}

@Module({ providers: [ImportEltariffHandler] })
export class EltariffModule {}
