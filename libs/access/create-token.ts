import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, parse, quoted, ValidationError } from '#basics';
import { newSecret, newTokenSchema, type Token } from './rules/token';
import { Tokens } from './tokens';

/** Gives the secret, this once: only its hash is stored. */
export class CreateToken extends Command<Token & { secret: string }> {
  constructor(
    readonly token: Pick<Token, 'name' | 'role'>,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(CreateToken)
export class CreateTokenHandler implements ICommandHandler<CreateToken> {
  constructor(private readonly tokens: Tokens) {}

  async execute({ token, caller }: CreateToken): Promise<Token & { secret: string }> {
    const [wanted, secret] = [parse(newTokenSchema, token), newSecret()];
    const created = await this.tokens.add(wanted, secret, caller.actor);
    if (!created)
      throw new ValidationError(
        'TODO',
        `there is a token ${quoted(wanted.name)} already: revoke it, or take another name`,
      );
    return { ...created, secret };
  }
}
