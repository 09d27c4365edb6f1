import type { TemplateKind } from '@pawl/contracts';

export interface PublishedTemplate {
  /** `namespace/name`. */
  name: string;
  version: string;
  digest: string;
  /** What compiling the template gave when it was published. */
  content: unknown;
  /** Why the version should no longer be used. */
  deprecation?: string;
}

/** Where the compiler finds templates: a registry, a folder, or the record of a past run. */
export interface TemplateCatalog {
  resolve(kind: TemplateKind, qualifiedName: string, versionOrTag?: string): Promise<PublishedTemplate | undefined>;
}
