import { Module } from '@nestjs/common';
import type { ServiceDefinition } from '@pawl/service-kit';
import { AccessModule } from './access.module';
import { auditControllers } from './audit';
import { credentialsMigration, credentialsTable } from './auth/credentials';
import { authSettings } from './auth/settings';
import { ChangeFeed } from './changes/change-feed';
import { ChangesController } from './changes/changes.controller';
import { DocumentationController } from './documentation/documentation.controller';
import { oidcSettings } from './oidc/settings';
import { OperationsController } from './operations/operations.controller';
import { Routing } from './routing/routing';
import { tokensView } from './tokens/tokens.view';
import { usersView } from './users/users.view';
import { WebAppController } from './web/web-app.controller';

@Module({
  imports: [AccessModule],
  controllers: [
    ...auditControllers,
    ChangesController,
    DocumentationController,
    OperationsController,
    WebAppController,
  ],
  providers: [ChangeFeed, Routing],
})
class GatewayModule {}

export const gatewayService: ServiceDefinition = {
  name: 'gateway',
  module: GatewayModule,
  views: [tokensView, usersView],
  tables: [credentialsTable],
  migrations: [credentialsMigration],
  counters: ['token', 'user'],
  settings: [...authSettings, ...oidcSettings],
};
