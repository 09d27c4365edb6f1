import { Controller, type Type } from '@nestjs/common';
import { qualifiedName } from '@pawl/config-schema';
import {
  jobTemplateApi,
  type OfTemplate,
  pipelineTemplateApi,
  type TagResource,
  type TemplateKind,
} from '@pawl/contracts';
import { Handles, type Input, setLocation } from '@pawl/service-kit';
import { presentTag } from '../registry/present-tag';
import { Lifecycle } from './lifecycle';

/** Screwdriver's routes that tag, trust and remove the templates of one kind. */
export function changesController(kind: TemplateKind): Type {
  const api = kind === 'job' ? jobTemplateApi : pipelineTemplateApi;
  const targetOf = (params: { namespace?: string; name: string }): OfTemplate => ({
    kind,
    name: qualifiedName(params),
  });

  @Controller()
  class ChangesController {
    constructor(private readonly lifecycle: Lifecycle) {}

    @Handles(api.putTag)
    async putTag({ caller, params, body, reply }: Input<typeof api.putTag>): Promise<TagResource> {
      const row = await this.lifecycle.tag(caller, targetOf(params), params.tag, body.version);
      if (row.isNew) setLocation(reply.status(201), row.id);
      return presentTag(row);
    }

    @Handles(api.removeTag)
    removeTag({ caller, params }: Input<typeof api.removeTag>): Promise<void> {
      return this.lifecycle.untag(caller, targetOf(params), params.tag);
    }

    @Handles(api.trust)
    trust({ params, body }: Input<typeof api.trust>): Promise<void> {
      return this.lifecycle.trust(targetOf(params), body.trusted);
    }

    @Handles(api.removeVersion)
    removeVersion({ caller, params }: Input<typeof api.removeVersion>): Promise<void> {
      return this.lifecycle.remove(caller, targetOf(params), params.version);
    }

    @Handles(api.remove)
    remove({ caller, params }: Input<typeof api.remove>): Promise<void> {
      return this.lifecycle.remove(caller, targetOf(params));
    }
  }
  return ChangesController;
}
