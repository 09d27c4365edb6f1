import { splitName } from '@pawl/config-schema';
import { type OfTemplate, type TemplateEvent, versionQuery, versionRank } from '@pawl/contracts';
import { defineTable, type Tables } from '@pawl/database';
import { defineView } from '@pawl/event-store';

interface Described extends OfTemplate {
  id: number;
  namespace: string;
  /** Without the namespace. */
  bareName: string;
  description: string;
  maintainer: string;
  /** The present owner. */
  pipelineId: number;
  deprecation?: string;
  createTime: string;
}

/** Its description, maintainer and deprecation are those of the highest version. */
export interface TemplateRow extends Described {
  latestVersion?: string;
  trustedSinceVersion?: string;
  updateTime: string;
}

export interface VersionRow extends Described {
  templateId: number;
  version: string;
  rank: string;
  digest: string;
  trusted: boolean;
  latest: boolean;
  publishedBy: string;
}

export interface TagRow extends OfTemplate {
  id: number;
  tag: string;
  version: string;
  rank: string;
  createTime: string;
}

export interface TagChangeRow extends OfTemplate {
  /** The event's place in the template's stream. */
  sequence: number;
  tag: string;
  from?: string;
  to?: string;
  time: string;
  actor: string;
}

const named = { kind: 'text', name: 'text' } as const;
const described = {
  ...named,
  id: 'integer',
  namespace: 'text',
  bareName: 'text',
  description: 'text',
  maintainer: 'text',
  pipelineId: 'integer',
  deprecation: 'text',
  createTime: 'text',
} as const;

export const templatesTable = defineTable<TemplateRow>({
  name: 'templates',
  key: ['kind', 'name'],
  columns: { ...described, latestVersion: 'text', trustedSinceVersion: 'text', updateTime: 'text' },
  indexes: [
    ['kind', 'id'],
    ['createTime', 'id'],
  ],
});

export const versionsTable = defineTable<VersionRow>({
  name: 'versions',
  key: ['kind', 'name', 'rank'],
  columns: {
    ...described,
    templateId: 'integer',
    version: 'text',
    rank: 'text',
    digest: 'text',
    trusted: 'boolean',
    latest: 'boolean',
    publishedBy: 'text',
  },
  indexes: [
    ['kind', 'id'],
    ['kind', 'name', 'id'],
  ],
});

export const tagsTable = defineTable<TagRow>({
  name: 'tags',
  key: ['kind', 'name', 'tag'],
  columns: { ...named, id: 'integer', tag: 'text', version: 'text', rank: 'text', createTime: 'text' },
});

export const tagChangesTable = defineTable<TagChangeRow>({
  name: 'tag_changes',
  key: ['kind', 'name', 'sequence'],
  columns: { ...named, sequence: 'integer', tag: 'text', from: 'text', to: 'text', time: 'text', actor: 'text' },
});

/** Makes the highest version the latest one, and the template's row describe it. */
async function followHighest({ kind, name }: OfTemplate, tables: Tables, updateTime: string): Promise<void> {
  const versions = tables.table(versionsTable);
  const highest = await versions.findOne({ kind, name }, { rank: 'desc' });
  if (highest && !highest.latest) {
    const previous = (await tables.table(templatesTable).findOne({ kind, name }))?.latestVersion;
    if (previous) await versions.update({ kind, name, rank: versionRank(previous) }, { latest: false });
    await versions.update({ kind, name, rank: highest.rank }, { latest: true });
  }
  await tables.table(templatesTable).update(
    { kind, name },
    {
      updateTime,
      latestVersion: highest?.version ?? null,
      deprecation: highest?.deprecation ?? null,
      description: highest?.description,
      maintainer: highest?.maintainer,
    },
  );
}

export const registryView = defineView<TemplateEvent>({
  name: 'registry',
  tables: [templatesTable, versionsTable, tagsTable, tagChangesTable],
  on: {
    async TemplateVersionPublished(published, tables, { time, actor }) {
      const { namespace, name: bareName } = splitName(published.name);
      const row = { ...published, namespace, bareName, createTime: time };
      const rank = versionRank(published.version);
      await tables.table(templatesTable).insertNew({ ...row, id: published.templateId, updateTime: time });
      await tables.table(versionsTable).insert({ ...row, rank, latest: false, publishedBy: actor });
      await followHighest(published, tables, time);
    },
    async TemplateVersionRemoved({ kind, name, version }, tables, { time }) {
      await tables.table(versionsTable).delete({ kind, name, rank: versionRank(version) });
      await followHighest({ kind, name }, tables, time);
    },
    async TemplateTagMoved(moved, tables, { time, actor, version: sequence }) {
      const { kind, name, tag, to } = moved;
      const target = { version: to, rank: versionRank(to) };
      if (moved.from === undefined) await tables.table(tagsTable).insert({ ...moved, ...target, createTime: time });
      else await tables.table(tagsTable).update({ kind, name, tag }, target);
      await tables.table(tagChangesTable).insert({ ...moved, sequence, time, actor });
    },
    async TemplateTagRemoved({ kind, name, tag, from }, tables, { time, actor, version: sequence }) {
      await tables.table(tagsTable).delete({ kind, name, tag });
      await tables.table(tagChangesTable).insert({ kind, name, tag, from, sequence, time, actor });
    },
    async TemplateTrustChanged({ kind, name, version, trustedSince }, tables, { time }) {
      const trusted = trustedSince !== undefined;
      await tables.table(versionsTable).update({ kind, name, rank: versionRank(version) }, { trusted });
      await tables
        .table(templatesTable)
        .update({ kind, name }, { trustedSinceVersion: trustedSince ?? null, updateTime: time });
    },
    async TemplateDeprecationChanged({ kind, name, range, message }, tables, { time }) {
      const covered = { kind, name, ...versionQuery(range).where };
      await tables.table(versionsTable).update(covered, { deprecation: message ?? null });
      await followHighest({ kind, name }, tables, time);
    },
    async TemplateTransferred({ kind, name, to }, tables, { time }) {
      await tables.table(versionsTable).update({ kind, name }, { pipelineId: to });
      await tables.table(templatesTable).update({ kind, name }, { pipelineId: to, updateTime: time });
    },
    async TemplateRemoved({ kind, name }, tables) {
      await tables.table(versionsTable).delete({ kind, name });
      await tables.table(templatesTable).delete({ kind, name });
    },
  },
});
