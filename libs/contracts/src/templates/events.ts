import type { TemplateKind } from '../plan';

interface OfTemplate {
  kind: TemplateKind;
  /** `namespace/name`. */
  name: string;
}

export interface TemplateVersionPublished extends OfTemplate {
  type: 'TemplateVersionPublished';
  id: number;
  version: string;
  /** Names the template's content, a document of the templates service. */
  digest: string;
  pipelineId: number;
}

export interface TemplateTagMoved extends OfTemplate {
  type: 'TemplateTagMoved';
  id: number;
  tag: string;
  from?: string;
  to: string;
}

export type TemplateEvent = TemplateVersionPublished | TemplateTagMoved;
