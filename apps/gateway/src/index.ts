import { Module } from '@nestjs/common';
import type { ServiceDefinition } from '@pawl/service-kit';
import { ApiTokens, adminToken } from './auth/api-tokens';
import { AuthController } from './auth/auth.controller';
import { OperationsController } from './operations/operations.controller';
import { Routing } from './routing/routing';

@Module({ controllers: [AuthController, OperationsController], providers: [ApiTokens, Routing] })
class GatewayModule {}

export const gatewayService: ServiceDefinition = { name: 'gateway', module: GatewayModule, settings: [adminToken] };
