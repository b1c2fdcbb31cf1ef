export * from './contracts.projection';
