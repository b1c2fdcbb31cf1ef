import { Module } from '@nestjs/common';
import { ImportEltariffHandler } from './import-eltariff';
import { ImportSpotPricesHandler } from './import-spot-prices';
import { ListPricesHandler } from './list-prices';
import { PublishTariffsHandler } from './publish-tariffs';
import { RepriceTariffHandler } from './reprice-tariff';
import { SetBaseAmountHandler } from './set-base-amount';
import { SetEnergyTaxHandler } from './set-energy-tax';
import { ShowTariffHandler } from './show-tariff';
import { UpdateTariffsHandler } from './update-tariffs';

@Module({
  providers: [
    ImportSpotPricesHandler,
    ListPricesHandler,
    PublishTariffsHandler,
    RepriceTariffHandler,
    SetBaseAmountHandler,
    SetEnergyTaxHandler,
    ShowTariffHandler,
    UpdateTariffsHandler,
  ],
})
export class TariffsModule {}

@Module({ providers: [ImportEltariffHandler] })
export class EltariffModule {}
