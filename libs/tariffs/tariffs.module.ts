import { Module } from '@nestjs/common';
import { ImportEltariffHandler } from './import-eltariff';
import { ImportSpotPricesHandler } from './import-spot-prices';
import { ListPricesHandler } from './list-prices';
import { PublishTariffsHandler } from './publish-tariffs';
import { RepriceTariffHandler } from './reprice-tariff';
import { SetEnergyTaxHandler } from './set-energy-tax';
import { ShowTariffHandler } from './show-tariff';
import { UpdateTariffsHandler } from './update-tariffs';

@Module({
  providers: [
    ImportSpotPricesHandler,
    ListPricesHandler,
    PublishTariffsHandler,
    RepriceTariffHandler,
    SetEnergyTaxHandler,
    ShowTariffHandler,
    UpdateTariffsHandler,
  ],
})
export class TariffsModule {}

@Module({ providers: [ImportEltariffHandler] })
export class EltariffModule {}
