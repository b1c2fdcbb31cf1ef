export * from './projections';
export * from './rules';
export { acknowledgedSchema, AcknowledgeNotices } from './acknowledge-notices';
export { ALL_CHECKS, type Check, CheckNotices } from './check-notices';
export { type ListedNotice, listedNoticeSchema, ListNotices, type NoticeFilter } from './list-notices';
export { NoticesModule } from './notices.module';
export { RaiseNotices } from './raise-notices';
