import { Controller } from '@nestjs/common';
import { authApi } from '@pawl/contracts';
import { Handles, type Input } from '@pawl/service-kit';
import { ApiTokens } from './api-tokens';

@Controller()
export class AuthController {
  constructor(private readonly tokens: ApiTokens) {}

  @Handles(authApi.status)
  status(): string {
    return 'OK';
  }

  @Handles(authApi.token)
  token({ query }: Input<typeof authApi.token>): { token: string } {
    return { token: this.tokens.requireJwt(query.api_token) };
  }
}
