import { Injectable } from '@nestjs/common';
import type { Alternatives, PublishedTemplate, TemplateCatalog } from '@pawl/config-compiler';
import { isVersionRange, type TemplateKind, versionQuery } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Documents, Inbox } from '@pawl/event-store';
import { catalogNamesTable, catalogTagsTable, catalogVersionsTable } from './catalog.view';

const SUGGESTED_VERSIONS = 5;

/** This service's own view of the templates. */
@Injectable()
export class Catalog {
  constructor(
    private readonly database: Database,
    private readonly documents: Documents,
    private readonly inbox: Inbox,
  ) {}

  /**
   * A catalog for one piece of work. It sees every write that the registry acknowledged before its first look-up, and
   * gives one answer for each reference, though a tag may move meanwhile.
   */
  current(): TemplateCatalog {
    let caughtUp: Promise<void> | undefined;
    const answers = new Map<string, Promise<PublishedTemplate | undefined>>();
    return {
      resolve: (kind, name, reference) => {
        const key = `${kind}/${name}@${reference ?? ''}`;
        caughtUp ??= this.inbox.catchUp('templates');
        const answer = answers.get(key) ?? caughtUp.then(() => this.resolve(kind, name, reference));
        answers.set(key, answer);
        return answer;
      },
      alternatives: (kind, name) => this.alternatives(kind, name),
    };
  }

  private async alternatives(kind: TemplateKind, name: string): Promise<Alternatives> {
    const where = { kind, name };
    const tags = await this.database.table(catalogTagsTable).find({ where, orderBy: { tag: 'asc' } });
    const versions = await this.database
      .table(catalogVersionsTable)
      .find({ where, orderBy: { rank: 'desc' }, limit: SUGGESTED_VERSIONS });
    const others =
      versions.length > 0
        ? []
        : await this.database.table(catalogNamesTable).find({ where: { kind, name: { not: name } } });
    return {
      versionsAndTags: [...versions.map(({ version }) => version), ...tags.map(({ tag }) => tag)],
      names: others.map((other) => other.name),
    };
  }

  private async resolve(kind: TemplateKind, name: string, reference?: string): Promise<PublishedTemplate | undefined> {
    if (reference !== undefined && !isVersionRange(reference)) {
      const tag = await this.database.table(catalogTagsTable).findOne({ kind, name, tag: reference });
      return tag && this.resolve(kind, name, tag.version);
    }
    const { where, orderBy } = versionQuery(reference);
    const row = await this.database.table(catalogVersionsTable).findOne({ kind, name, ...where }, orderBy);
    return row && { content: await this.documents.get(row.digest, 'templates'), ...row };
  }
}
