import type { TemplateKind } from '@pawl/contracts';

export const pipelinePath = (id: number): string => `/pipelines/${id}`;
export const runPath = (pipelineId: number, id: number): string => `/pipelines/${pipelineId}/runs/${id}`;
export const buildPath = (pipelineId: number, id: number): string => `/pipelines/${pipelineId}/builds/${id}`;

export const stepPath = (pipelineId: number, buildId: number, step: string): string =>
  `${buildPath(pipelineId, buildId)}/steps/${encodeURIComponent(step)}`;

/** `name` is `namespace/name`. */
export const templatePath = (kind: TemplateKind, name: string): string => `/templates/${kind}/${name}`;
