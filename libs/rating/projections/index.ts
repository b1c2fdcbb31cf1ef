export { determinantsProjection, repricedTariffs } from './determinants.projection';
export { type EnergySum, loadEnergy, loadEnergySums, type MonthEnergy } from './energy-table';
