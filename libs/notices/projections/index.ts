export { countOpenNotices, noticesProjection } from './notices.projection';
