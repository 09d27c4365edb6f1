import type { TemplateKind } from '../plan';

export interface OfTemplate {
  kind: TemplateKind;
  /** `namespace/name`. */
  name: string;
}

export interface TemplateVersionPublished extends OfTemplate {
  type: 'TemplateVersionPublished';
  /** The version's id, counted within its kind. */
  id: number;
  templateId: number;
  version: string;
  /** Names the template's content, a document of the templates service. */
  digest: string;
  pipelineId: number;
  description: string;
  maintainer: string;
  trusted: boolean;
}

/** The number stays taken. Tags that pointed at the version have been removed just before. */
export interface TemplateVersionRemoved extends OfTemplate {
  type: 'TemplateVersionRemoved';
  version: string;
}

export interface TemplateTagMoved extends OfTemplate {
  type: 'TemplateTagMoved';
  id: number;
  tag: string;
  from?: string;
  to: string;
}

export interface TemplateTagRemoved extends OfTemplate {
  type: 'TemplateTagRemoved';
  tag: string;
  from: string;
}

export interface TemplateTrustChanged extends OfTemplate {
  type: 'TemplateTrustChanged';
  /** The highest version, which takes the flag and hands it on to those published later. */
  version: string;
  /** Absent if the template is no longer trusted. */
  trustedSince?: string;
}

export interface TemplateDeprecationChanged extends OfTemplate {
  type: 'TemplateDeprecationChanged';
  /** `1`, `1.2` or `1.2.3`; absent for all. It covers the versions that exist at this moment. */
  range?: string;
  /** Absent if the deprecation is withdrawn. */
  message?: string;
}

export interface TemplateTransferred extends OfTemplate {
  type: 'TemplateTransferred';
  from: number;
  to: number;
}

/** All versions go with it, and the name is free. Its tags have been removed just before. */
export interface TemplateRemoved extends OfTemplate {
  type: 'TemplateRemoved';
}

export type TemplateEvent =
  | TemplateVersionPublished
  | TemplateVersionRemoved
  | TemplateTagMoved
  | TemplateTagRemoved
  | TemplateTrustChanged
  | TemplateDeprecationChanged
  | TemplateTransferred
  | TemplateRemoved;
