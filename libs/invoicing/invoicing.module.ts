import { Module } from '@nestjs/common';
import { ApproveHandler } from './acts/approve';
import { HoldContractHandler } from './acts/hold-contract';
import { AddManualLineHandler, RemoveManualLineHandler } from './acts/manual-lines';
import { UnwaiveHandler, WaiveHandler } from './acts/waive';
import { ImportCompaniesHandler } from './companies/import-companies';
import { ListCompaniesHandler } from './companies/list-companies';
import { SetReviewLimitHandler } from './companies/set-review-limit';
import { ListDocumentsHandler } from './documents/list-documents';
import { ShowDocumentHandler } from './documents/show-document';
import { ListHoldsHandler } from './holds/list-holds';
import { ShowContractHandler } from './ledger/show-contract';
import { SettleHandler } from './runs/settle';

@Module({
  providers: [
    ApproveHandler,
    HoldContractHandler,
    ImportCompaniesHandler,
    ListCompaniesHandler,
    ListDocumentsHandler,
    ListHoldsHandler,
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
export class InvoicingModule {}
