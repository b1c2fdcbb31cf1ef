export * from './rules';
export { AccessModule } from './access.module';
export { CreateToken } from './create-token';
export { ListTokens } from './list-tokens';
export { RevokeToken } from './revoke-token';
export { ACCESS_TABLES, Tokens } from './tokens';
