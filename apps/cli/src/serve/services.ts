import { configParserService } from '@pawl/config-parser';
import { gatewayService } from '@pawl/gateway';
import { metadataService } from '@pawl/metadata';
import { notificationsService } from '@pawl/notifications';
import type { ServiceDefinition } from '@pawl/service-kit';
import { templatesService } from '@pawl/templates';
import { workflowService } from '@pawl/workflow';

/** The gateway is first, so that it is the first to stop. */
export const services: readonly ServiceDefinition[] = [
  gatewayService,
  templatesService,
  configParserService,
  workflowService,
  metadataService,
  notificationsService,
];
