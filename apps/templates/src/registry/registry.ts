import { Injectable } from '@nestjs/common';
import type { PublishedTemplate, TemplateCatalog } from '@pawl/config-compiler';
import { resolveVersion } from '@pawl/config-schema';
import type { TemplateKind } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Documents } from '@pawl/event-store';
import { tagsTable, type VersionRow, versionsTable } from './templates.view';

@Injectable()
export class Registry implements TemplateCatalog {
  constructor(
    private readonly database: Database,
    private readonly documents: Documents,
  ) {}

  async find(kind: TemplateKind, name: string, versionOrTag?: string): Promise<VersionRow | undefined> {
    const rows = await this.database.table(versionsTable).find({ where: { kind, name } });
    const tags = await this.database.table(tagsTable).find({ where: { kind, name } });
    const version = resolveVersion(
      versionOrTag,
      rows.map((row) => row.version),
      new Map(tags.map((row) => [row.tag, row.version])),
    );
    return rows.find((row) => row.version === version);
  }

  async resolve(kind: TemplateKind, name: string, versionOrTag?: string): Promise<PublishedTemplate | undefined> {
    const row = await this.find(kind, name, versionOrTag);
    return row && { ...row, content: await this.documents.get(row.digest) };
  }
}
