import type { Departure } from '../departure';
import buildLifecycle from './build-lifecycle';
import clientCommands from './client-commands';
import errors from './errors';
import events from './events';
import jobTemplateLists from './job-template-lists';
import jobTemplateOwnership from './job-template-ownership';
import jobTemplateUsage from './job-template-usage';
import jobTemplateVersions from './job-template-versions';
import pipelineTemplateOwnership from './pipeline-template-ownership';
import pipelineTemplateVersions from './pipeline-template-versions';
import pipelinesJobs from './pipelines-jobs';
import secrets from './secrets';
import tokensAuth from './tokens-auth';
import validators from './validators';
import workflowMeta from './workflow-meta';

const BY_STORY: Record<string, Departure[]> = {
  'build-lifecycle': buildLifecycle,
  'client-commands': clientCommands,
  errors,
  events,
  'job-template-lists': jobTemplateLists,
  'job-template-ownership': jobTemplateOwnership,
  'job-template-usage': jobTemplateUsage,
  'job-template-versions': jobTemplateVersions,
  'pipeline-template-ownership': pipelineTemplateOwnership,
  'pipeline-template-versions': pipelineTemplateVersions,
  'pipelines-jobs': pipelinesJobs,
  secrets,
  'tokens-auth': tokensAuth,
  validators,
  'workflow-meta': workflowMeta,
};

export const departuresOf = (story: string): Departure[] => BY_STORY[story] ?? [];
