import type { Endpoint } from '../endpoint';
import { jobTemplateApi } from './job-template-api';
import { pipelineTemplateApi } from './pipeline-template-api';
import { registryApi } from './registry-api';

export * from './calls';
export * from './events';
export * from './job-template-api';
export * from './pipeline-template-api';
export * from './registry-api';
export type { TagResource, UsingPipeline, VersionMetrics } from './shapes';
export * from './versions';

/** An alias is routed and documented as an endpoint of its own. */
export const templatesEndpoints: Endpoint[] = [jobTemplateApi, pipelineTemplateApi, registryApi]
  .flatMap(Object.values<Endpoint>)
  .flatMap(({ aliases = [], ...endpoint }) => [endpoint.path, ...aliases].map((path) => ({ ...endpoint, path })));
