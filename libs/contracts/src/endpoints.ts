import { auditEndpoints } from './audit';
import { configParserEndpoints } from './config-parser';
import type { Endpoint } from './endpoint';
import { gatewayEndpoints } from './gateway';
import { metadataEndpoints } from './metadata';
import { notificationsEndpoints } from './notifications';
import { templatesEndpoints } from './templates';
import { workflowEndpoints } from './workflow';

export const allEndpoints: readonly Endpoint[] = [
  ...auditEndpoints,
  ...configParserEndpoints,
  ...gatewayEndpoints,
  ...metadataEndpoints,
  ...notificationsEndpoints,
  ...templatesEndpoints,
  ...workflowEndpoints,
];
