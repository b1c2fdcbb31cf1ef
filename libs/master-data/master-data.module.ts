import { Module } from '@nestjs/common';
import { ImportInstallationsHandler } from './import-installations';
import { ImportOutagesHandler } from './import-outages';
import { ImportPointsHandler } from './import-points';
import { ListInstallationsHandler, ListOutagesHandler, ListPointsHandler } from './list-master-data';

@Module({
  providers: [
    ImportInstallationsHandler,
    ImportOutagesHandler,
    ImportPointsHandler,
    ListInstallationsHandler,
    ListOutagesHandler,
    ListPointsHandler,
  ],
})
export class MasterDataModule {}
