import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, parse, quoted, ValidationError } from '#basics';
import { type CreatedToken, newSecret, type NewToken, newTokenSchema } from './rules/token';
import { Tokens } from './tokens';

/** Only the secret's hash is stored, so this is the one time that the secret is shown. */
export class CreateToken extends Command<CreatedToken> {
  constructor(
    readonly token: NewToken,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(CreateToken)
export class CreateTokenHandler implements ICommandHandler<CreateToken> {
  constructor(private readonly tokens: Tokens) {}

  async execute({ token, caller }: CreateToken): Promise<CreatedToken> {
    const [wanted, secret] = [parse(newTokenSchema, token), newSecret()];
    const created = await this.tokens.add(wanted, secret, caller.actor);
    if (created) return { ...created, secret };
    const message = `there is a token ${quoted(wanted.name)} already: revoke it, or take another name`;
    throw new ValidationError('already-exists', message, ['name']);
  }
}
