import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, NotFound, quoted } from '#basics';
import type { Token } from './rules/token';
import { Tokens } from './tokens';

/** Every instance refuses the token from its next request. The name can then be given to a new one. */
export class RevokeToken extends Command<Token> {
  constructor(
    readonly name: string,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(RevokeToken)
export class RevokeTokenHandler implements ICommandHandler<RevokeToken> {
  constructor(private readonly tokens: Tokens) {}

  async execute({ name, caller }: RevokeToken): Promise<Token> {
    const revoked = await this.tokens.revoke(name, caller.actor);
    if (!revoked) throw new NotFound(`there is no token ${quoted(name)} in use`, ['name']);
    return revoked;
  }
}
