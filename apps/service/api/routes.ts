import { DESK_ROUTES } from './desk.routes';
import type { Route } from './route';
import { ACCESS_ROUTES } from './routes/access';
import { ADVICE_ROUTES } from './routes/advice';
import { AUDIT_ROUTES } from './routes/audit';
import { CONTRACT_ROUTES } from './routes/contracts';
import { DOCUMENT_ROUTES } from './routes/documents';
import { EXPORT_ROUTES } from './routes/exports';
import { LEDGER_ROUTES } from './routes/ledger';
import { NOTICE_ROUTES } from './routes/notices';
import { PRICE_ROUTES } from './routes/prices';
import { READING_ROUTES } from './routes/readings';
import { SETTLEMENT_ROUTES } from './routes/settlement';

export const ROUTES: readonly Route[] = [
  ...READING_ROUTES,
  ...CONTRACT_ROUTES,
  ...SETTLEMENT_ROUTES,
  ...DOCUMENT_ROUTES,
  ...EXPORT_ROUTES,
  ...NOTICE_ROUTES,
  ...PRICE_ROUTES,
  ...DESK_ROUTES,
  ...ADVICE_ROUTES,
  ...AUDIT_ROUTES,
  ...LEDGER_ROUTES,
  ...ACCESS_ROUTES,
];
