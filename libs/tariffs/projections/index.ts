export { loadPriceList, loadSpotMonths, pricesProjection, spotStreams } from './prices.projection';
