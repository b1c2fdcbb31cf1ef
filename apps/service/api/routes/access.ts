import { z } from 'zod';
import { CreateToken, ListTokens, newTokenSchema, RevokeToken, tokenSchema } from '#access';
import { route } from '../route';

export const ACCESS_ROUTES = [
  route('GET /me', {
    does: 'Say whose token this is',
    role: 'any',
    output: newTokenSchema.extend({ open: z.boolean().describe('No token has been set up, so none is needed.') }),
    run: (_, { identity }) => identity,
  }),
  route('GET /tokens', {
    does: 'List the tokens, revoked ones too',
    role: 'admin',
    command: 'tokens list',
    output: z.array(tokenSchema),
    run: () => new ListTokens(),
  }),
  route('POST /tokens', {
    does: 'Create a token, whose secret is shown this once',
    role: 'admin',
    command: 'tokens create',
    input: newTokenSchema.shape,
    output: tokenSchema.extend({ secret: z.string() }),
    run: (token, { caller }) => new CreateToken(token, caller),
  }),
  route('DELETE /tokens/:name', {
    does: 'Revoke a token',
    role: 'admin',
    command: 'tokens revoke',
    input: { name: newTokenSchema.shape.name },
    output: tokenSchema,
    run: ({ name }, { caller }) => new RevokeToken(name, caller),
  }),
];
