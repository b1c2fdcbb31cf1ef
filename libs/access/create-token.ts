import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, fieldProblem, NotFound, parse, quoted, ValidationError } from '#basics';
import { dayAt } from '#calendar';
import { Store } from '#event-store';
import { loadCompanies } from '#invoicing';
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
  constructor(
    private readonly store: Store,
    private readonly tokens: Tokens,
  ) {}

  async execute({ token, caller }: CreateToken): Promise<CreatedToken> {
    const [wanted, secret] = [parse(newTokenSchema, token), newSecret()];
    await this.expectLimits(wanted);
    const created = await this.tokens.add(wanted, secret, caller.actor);
    if (created) return { ...created, secret };
    const message = `there is a token ${quoted(wanted.name)} already: revoke it, or take another name`;
    throw new ValidationError('already-exists', message, ['name']);
  }

  private async expectLimits({ role, company, expires }: NewToken): Promise<void> {
    if (expires && expires < dayAt(this.store.clock()))
      throw new ValidationError([fieldProblem('invalid', ['expires'], `${expires} has passed`)]);
    if (!company) return;
    if (role === 'admin') {
      const cause = 'cannot go with the role admin, since prices, tokens and the log are those of the whole store';
      throw new ValidationError([fieldProblem('not-allowed', ['company'], cause)]);
    }
    if (!(await this.store.read(loadCompanies)).all.some(({ id }) => id === company))
      throw new NotFound(`there is no grid company ${quoted(company)}`, ['company']);
  }
}
