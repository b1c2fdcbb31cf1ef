export { newTokenSchema, rolesThatMay, type Token, TOKEN_ROLES, type TokenRole, tokenSchema } from './token';
