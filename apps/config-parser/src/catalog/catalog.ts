import { Injectable } from '@nestjs/common';
import type { Alternatives, PublishedTemplate, TemplateCatalog } from '@pawl/config-compiler';
import { isVersionRange, type TemplateKind, versionQuery } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { coalesce, Documents, Inbox } from '@pawl/event-store';
import { LRUCache } from 'lru-cache';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { catalogNamesTable, catalogTagsTable, catalogVersionsTable } from './catalog.view';

const SUGGESTED_VERSIONS = 5;
const CACHED_ANSWERS = 200;
/** A rebuild may mend the view with no new event. */
const CACHED_MS = 1000;

/** This service's own view of the templates. */
@Injectable()
export class Catalog {
  /** By the view's progress and the reference, so that any change of the registry leaves all of them behind. */
  private readonly resolved = new LRUCache<string, PublishedTemplate>({ max: CACHED_ANSWERS, ttl: CACHED_MS });
  private readonly catchUp = coalesce(async () => {
    await this.inbox.catchUp('templates');
    return this.inbox.progress('templates');
  }, nextTurn);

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
    let caughtUp: Promise<string> | undefined;
    const answers = new Map<string, Promise<PublishedTemplate | undefined>>();
    return {
      resolve: (kind, name, reference) => {
        const key = `${kind}/${name}@${reference ?? ''}`;
        caughtUp ??= this.catchUp();
        const answer =
          answers.get(key) ?? caughtUp.then((at) => this.resolveOnce(`${at} ${key}`, kind, name, reference));
        answers.set(key, answer);
        return answer;
      },
      alternatives: (kind, name) => this.alternatives(kind, name),
    };
  }

  private async resolveOnce(
    key: string,
    ...question: Parameters<TemplateCatalog['resolve']>
  ): Promise<PublishedTemplate | undefined> {
    const known = this.resolved.get(key);
    if (known) return known;
    const template = await this.resolve(...question);
    if (template) this.resolved.set(key, template);
    return template;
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
