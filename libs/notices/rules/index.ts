export { type Notice, NoticeRaised, NOTICES_STREAM, noticeSchema } from './notice';
