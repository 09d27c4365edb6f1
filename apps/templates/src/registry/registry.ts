import { Injectable } from '@nestjs/common';
import type { PublishedTemplate, TemplateCatalog } from '@pawl/config-compiler';
import { isVersionRange, type OfTemplate, type TemplateKind, versionQuery } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Documents } from '@pawl/event-store';
import {
  type TagRow,
  tagsTable,
  type TemplateRow,
  templatesTable,
  type VersionRow,
  versionsTable,
} from './registry.view';

/** Look-ups of one template, version or tag. Each is answered by an index, however many versions there are. */
@Injectable()
export class Registry implements TemplateCatalog {
  constructor(
    private readonly database: Database,
    private readonly documents: Documents,
  ) {}

  template({ kind, name }: OfTemplate): Promise<TemplateRow | undefined> {
    return this.database.table(templatesTable).findOne({ kind, name });
  }

  tag({ kind, name }: OfTemplate, tag: string): Promise<TagRow | undefined> {
    return this.database.table(tagsTable).findOne({ kind, name, tag });
  }

  async version({ kind, name }: OfTemplate, reference?: string): Promise<VersionRow | undefined> {
    const versions = this.database.table(versionsTable);
    if (reference === undefined || isVersionRange(reference)) {
      const { where, orderBy } = versionQuery(reference);
      return versions.findOne({ kind, name, ...where }, orderBy);
    }
    const tag = await this.tag({ kind, name }, reference);
    return tag && versions.findOne({ kind, name, rank: tag.rank });
  }

  versionById(kind: TemplateKind, id: number): Promise<VersionRow | undefined> {
    return this.database.table(versionsTable).findOne({ kind, id });
  }

  content({ digest }: VersionRow): Promise<Record<string, unknown>> {
    return this.documents.get(digest);
  }

  async resolve(kind: TemplateKind, name: string, reference?: string): Promise<PublishedTemplate | undefined> {
    const row = await this.version({ kind, name }, reference);
    return row && { ...row, content: await this.content(row) };
  }
}
