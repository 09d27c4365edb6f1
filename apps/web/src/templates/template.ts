import type { registryApi, ResponseOf, TemplateKind, VersionSummary } from '@pawl/contracts';

/** What each tab of a template's page is given. */
export interface ShownTemplate {
  params: { kind: TemplateKind; namespace: string; name: string };
  /** `namespace/name`. */
  fullName: string;
  path: string;
  summary: ResponseOf<typeof registryApi.get>;
  /** The highest first. */
  versions: VersionSummary[];
  mayManage: boolean;
}
