import type { TemplateKind } from '@pawl/contracts';

export interface PublishedTemplate {
  /** The registry's number for this version. */
  id?: number;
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
  /** For "did you mean", after a reference has failed. */
  alternatives?(kind: TemplateKind, qualifiedName: string): Promise<Alternatives>;
}

export interface Alternatives {
  /** The versions and tags of that template. None if there is no such template. */
  versionsAndTags: string[];
  /** Qualified names of other templates. */
  names: string[];
  /** Where the catalog looked, if that is not obvious. */
  note?: string;
}
