import { Module } from '@nestjs/common';
import { ApproveHandler } from './approve';
import { HoldContractHandler } from './hold-contract';
import { ImportCompaniesHandler } from './import-companies';
import { ListCompaniesHandler } from './list-companies';
import { ListDocumentsHandler } from './list-documents';
import { ListHoldsHandler } from './list-holds';
import { ListPeaksHandler } from './list-peaks';
import { AddManualLineHandler, RemoveManualLineHandler } from './manual-lines';
import { SetReviewLimitHandler } from './set-review-limit';
import { SettleHandler } from './settle';
import { ShowContractHandler } from './show-contract';
import { ShowDocumentHandler } from './show-document';
import { WaiveHandler, UnwaiveHandler } from './waive';

@Module({
  providers: [
    ApproveHandler,
    HoldContractHandler,
    ImportCompaniesHandler,
    ListCompaniesHandler,
    ListDocumentsHandler,
    ListHoldsHandler,
    ListPeaksHandler,
    AddManualLineHandler,
    RemoveManualLineHandler,
    SetReviewLimitHandler,
    SettleHandler,
    ShowContractHandler,
    ShowDocumentHandler,
    WaiveHandler,
    UnwaiveHandler,
  ],
})
export class SettlementModule {}
