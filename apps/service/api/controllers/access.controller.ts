import { Controller, Delete, Get, Post, Req } from '@nestjs/common';
import { z } from 'zod';
import {
  createdTokenSchema,
  CreateToken,
  identitySchema,
  ListTokens,
  newTokenSchema,
  RevokeToken,
  tokenSchema,
} from '#access';
import { type Caller, present } from '#basics';
import type { ApiRequest } from '../guards/authenticator';
import { Actor, ApiController, Input, KeptBy, Returns, Role, Summary } from '../route';

const ofToken = newTokenSchema.pick({ name: true });

@Controller('v1')
@Role('admin')
export class AccessController extends ApiController {
  @Get('me')
  @KeptBy()
  @Role('any')
  @Summary('Say whose token this is')
  @Returns(identitySchema)
  me(@Req() { identity }: ApiRequest) {
    return present(identity, 'the identity');
  }

  @Get('tokens')
  @Summary('List the tokens, revoked ones too')
  @Returns(z.array(tokenSchema), 'tokens list')
  list() {
    return this.queries.execute(new ListTokens());
  }

  @Post('tokens')
  @Summary('Create a token, whose secret is shown this once')
  @Returns(createdTokenSchema, 'tokens create')
  create(@Input(newTokenSchema) token: z.infer<typeof newTokenSchema>, @Actor() caller: Caller) {
    return this.commands.execute(new CreateToken(token, caller));
  }

  @Delete('tokens/:name')
  @Summary('Revoke a token')
  @Returns(tokenSchema, 'tokens revoke')
  revoke(@Input(ofToken) { name }: z.infer<typeof ofToken>, @Actor() caller: Caller) {
    return this.commands.execute(new RevokeToken(name, caller));
  }
}
