import type { Endpoint } from '../endpoint';
import { jobTemplateApi } from './job-template-api';

export * from './events';
export * from './job-template-api';

export const templatesEndpoints: Endpoint[] = [jobTemplateApi].flatMap(Object.values<Endpoint>);
