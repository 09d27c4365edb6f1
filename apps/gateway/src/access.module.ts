import { Module } from '@nestjs/common';
import { Admission } from './auth/admission';
import { AuthController } from './auth/auth.controller';
import { Authenticator } from './auth/authenticator';
import { Cookies } from './auth/cookies';
import { Credentials } from './auth/credentials';
import { Identities } from './auth/identities';
import { Sessions } from './auth/sessions';
import { OidcAccounts } from './oidc/oidc-accounts';
import { OidcProvider } from './oidc/oidc-provider';
import { OidcController } from './oidc/oidc.controller';
import { PipelineTokensController } from './tokens/pipeline-tokens.controller';
import { Tokens } from './tokens/tokens';
import { TokensController } from './tokens/tokens.controller';
import { Users } from './users/users';
import { UsersController } from './users/users.controller';

/** Who a caller is. The rest of the gateway needs only `Admission`. */
@Module({
  controllers: [AuthController, OidcController, PipelineTokensController, TokensController, UsersController],
  providers: [
    Admission,
    Authenticator,
    Cookies,
    Credentials,
    Identities,
    OidcAccounts,
    OidcProvider,
    Sessions,
    Tokens,
    Users,
  ],
  exports: [Admission],
})
export class AccessModule {}
