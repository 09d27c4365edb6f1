import { configParserEndpoints } from './config-parser';
import type { Endpoint } from './endpoint';
import { gatewayEndpoints } from './gateway';
import { metadataEndpoints } from './metadata';
import { operationsApi } from './operations';
import { templatesEndpoints } from './templates';
import { workflowEndpoints } from './workflow';

export const allEndpoints: readonly Endpoint[] = [
  ...configParserEndpoints,
  ...gatewayEndpoints,
  ...metadataEndpoints,
  ...Object.values(operationsApi),
  ...templatesEndpoints,
  ...workflowEndpoints,
];
