export { talliesProjection } from './tallies.projection';
