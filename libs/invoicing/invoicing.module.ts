import { Module } from '@nestjs/common';
import { ImportCompaniesHandler } from './companies/import-companies';
import { ListCompaniesHandler } from './companies/list-companies';
import { SetReviewLimitHandler } from './companies/set-review-limit';
import { ApproveHandler } from './decisions/approve';
import { HoldContractHandler } from './decisions/hold-contract';
import { AddManualLineHandler, RemoveManualLineHandler } from './decisions/manual-lines';
import { UnwaiveHandler, WaiveHandler } from './decisions/waive';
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
