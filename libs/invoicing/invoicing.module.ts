import { Module } from '@nestjs/common';
import { ImportCompaniesHandler } from './companies/import-companies';
import { IsOfCompanyHandler } from './companies/is-of-company';
import { ListCompaniesHandler } from './companies/list-companies';
import { SetReviewLimitHandler } from './companies/set-review-limit';
import { ApproveHandler, WithdrawApprovalHandler } from './decisions/approve';
import { HoldContractHandler } from './decisions/hold-contract';
import { AddManualLineHandler, RemoveManualLineHandler } from './decisions/manual-lines';
import { UnwaiveHandler, WaiveHandler } from './decisions/waive';
import { DeclineHandler } from './decisions/decline';
import { ImportManualLinesHandler } from './decisions/import-manual-lines';
import { RecoverDocumentsHandler } from './documents/recover-documents';
import { ListDocumentsHandler } from './documents/list-documents';
import { ShowDocumentHandler } from './documents/show-document';
import { ListHoldsHandler } from './holds/list-holds';
import { ListWaitingHandler } from './holds/list-waiting';
import { ShowContractHandler } from './ledger/show-contract';
import { SettleHandler } from './runs/settle';
import { ListStatementsHandler, ShowStatementHandler } from './statements/list-statements';
import { RecoverStatementsHandler } from './statements/recover-statements';

@Module({
  providers: [
    ApproveHandler,
    DeclineHandler,
    HoldContractHandler,
    ImportCompaniesHandler,
    ImportManualLinesHandler,
    IsOfCompanyHandler,
    ListCompaniesHandler,
    ListDocumentsHandler,
    ListHoldsHandler,
    ListStatementsHandler,
    ListWaitingHandler,
    AddManualLineHandler,
    RemoveManualLineHandler,
    SetReviewLimitHandler,
    SettleHandler,
    ShowContractHandler,
    ShowDocumentHandler,
    ShowStatementHandler,
    WaiveHandler,
    WithdrawApprovalHandler,
    UnwaiveHandler,
  ],
})
export class InvoicingModule {}

@Module({ providers: [RecoverDocumentsHandler, RecoverStatementsHandler] })
export class RecoveryModule {}
