import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import type { Token } from './rules/token';
import { Tokens } from './tokens';

/** Lists the tokens in the order created, revoked ones too. */
export class ListTokens extends Query<Token[]> {}

@QueryHandler(ListTokens)
export class ListTokensHandler implements IQueryHandler<ListTokens> {
  constructor(private readonly tokens: Tokens) {}

  execute(): Promise<Token[]> {
    return this.tokens.all();
  }
}
