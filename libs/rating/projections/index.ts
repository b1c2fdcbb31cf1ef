export { determinantsProjection, repricedTariffs } from './determinants.projection';
