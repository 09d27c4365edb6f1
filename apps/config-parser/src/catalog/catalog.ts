import { Injectable } from '@nestjs/common';
import type { PublishedTemplate, TemplateCatalog } from '@pawl/config-compiler';
import { resolveVersion } from '@pawl/config-schema';
import type { TemplateKind } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Documents, Inbox } from '@pawl/event-store';
import { catalogTagsTable, catalogVersionsTable } from './catalog.view';

/** This service's own view of the templates. */
@Injectable()
export class Catalog {
  constructor(
    private readonly database: Database,
    private readonly documents: Documents,
    private readonly inbox: Inbox,
  ) {}

  /** A catalog for one compilation. It sees every write that the registry acknowledged before its first look-up. */
  current(): TemplateCatalog {
    let caughtUp: Promise<void> | undefined;
    return {
      resolve: async (kind, name, versionOrTag) => {
        await (caughtUp ??= this.inbox.catchUp('templates'));
        return this.resolve(kind, name, versionOrTag);
      },
    };
  }

  private async resolve(
    kind: TemplateKind,
    name: string,
    versionOrTag?: string,
  ): Promise<PublishedTemplate | undefined> {
    const rows = await this.database.table(catalogVersionsTable).find({ where: { kind, name } });
    const tags = await this.database.table(catalogTagsTable).find({ where: { kind, name } });
    const version = resolveVersion(
      versionOrTag,
      rows.map((row) => row.version),
      new Map(tags.map((row) => [row.tag, row.version])),
    );
    const row = rows.find((each) => each.version === version);
    return row && { ...row, content: await this.documents.get(row.digest, 'templates') };
  }
}
