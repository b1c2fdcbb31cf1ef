import { Module } from '@nestjs/common';
import { CreateTokenHandler } from './create-token';
import { ListTokensHandler } from './list-tokens';
import { RevokeTokenHandler } from './revoke-token';
import { Tokens } from './tokens';

@Module({ providers: [Tokens, CreateTokenHandler, ListTokensHandler, RevokeTokenHandler], exports: [Tokens] })
export class AccessModule {}
