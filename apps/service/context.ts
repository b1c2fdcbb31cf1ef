/** The tokens by which a provider of the service injects the `Settings` and the `Logger`. */
export const SETTINGS = 'settings';
export const LOGGER = 'logger';
