import type { ApiClient } from '@pawl/api-client';
import {
  ApiError,
  jobTemplateApi,
  pipelineTemplateApi,
  registryApi,
  type TagResource,
  type TemplateKind,
  validatorApi,
} from '@pawl/contracts';

export interface TemplateName {
  kind: TemplateKind;
  namespace: string;
  name: string;
}

interface Validation {
  errors: { message: string }[];
  diagnostics?: unknown;
}

/** `namespace/name`, or the name alone in the default namespace. */
export const fullName = ({ namespace, name }: Omit<TemplateName, 'kind'>): string =>
  namespace === 'default' ? name : `${namespace}/${name}`;

const routesOf = (kind: TemplateKind): typeof jobTemplateApi | typeof pipelineTemplateApi =>
  kind === 'job' ? jobTemplateApi : pipelineTemplateApi;

/** A job template's routes take the namespace within the name. */
const paramsOf = (template: TemplateName): { namespace: string; name: string } =>
  template.kind === 'job' ? { ...template, name: fullName(template) } : template;

/** Screwdriver's routes of both kinds of template, behind one face. */
export class TemplateClient {
  constructor(readonly api: ApiClient) {}

  async validate(kind: TemplateKind, yaml: string): Promise<Validation> {
    try {
      return await this.api.call(kind === 'job' ? validatorApi.jobTemplate : pipelineTemplateApi.validate, {
        body: { yaml },
      });
    } catch (error) {
      // Some faults of a file come as a 400.
      if (error instanceof ApiError && (error.data as Validation | undefined)?.diagnostics)
        return error.data as Validation;
      throw error;
    }
  }

  async publish(kind: TemplateKind, yaml: string): Promise<TemplateName & { version: string; digest: string }> {
    const { namespace, name, version, digest } = await this.api.call(routesOf(kind).publish, { body: { yaml } });
    return { kind, namespace, name, version, digest };
  }

  async version(template: TemplateName, versionOrTag: string): Promise<{ version: string }> {
    return this.api.call(routesOf(template.kind).get, { params: { ...paramsOf(template), versionOrTag } });
  }

  async lastPublished(template: TemplateName): Promise<string> {
    const request = { params: paramsOf(template), query: { count: 1 } };
    const [last] = (await this.api.call(routesOf(template.kind).versions, request)) as { version: string }[];
    if (!last) throw new Error(`${fullName(template)} has no versions`);
    return last.version;
  }

  tag(template: TemplateName, tag: string, version: string): Promise<TagResource> {
    return this.api.call(routesOf(template.kind).putTag, { params: { ...paramsOf(template), tag }, body: { version } });
  }

  async untag(template: TemplateName, tag: string): Promise<void> {
    await this.api.call(routesOf(template.kind).removeTag, { params: { ...paramsOf(template), tag } });
  }

  async removeVersion(template: TemplateName, version: string): Promise<void> {
    await this.api.call(routesOf(template.kind).removeVersion, { params: { ...paramsOf(template), version } });
  }

  async remove(template: TemplateName): Promise<void> {
    await this.api.call(routesOf(template.kind).remove, { params: paramsOf(template) });
  }

  async trust(template: TemplateName, trusted: boolean): Promise<void> {
    await this.api.call(routesOf(template.kind).trust, { params: paramsOf(template), body: { trusted } });
  }

  async kindsOf({ namespace, name }: Omit<TemplateName, 'kind'>): Promise<TemplateKind[]> {
    return (await this.api.call(registryApi.list, { query: { namespace, name } })).rows.map(({ kind }) => kind);
  }
}
