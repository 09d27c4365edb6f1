import { type OfTemplate, type TemplateEvent, versionQuery, versionRank } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

interface CatalogVersion extends OfTemplate {
  id: number;
  version: string;
  rank: string;
  digest: string;
  deprecation?: string;
}

export const catalogVersionsTable = defineTable<CatalogVersion>({
  name: 'catalog_versions',
  key: ['kind', 'name', 'rank'],
  columns: {
    kind: 'text',
    name: 'text',
    id: 'integer',
    version: 'text',
    rank: 'text',
    digest: 'text',
    deprecation: 'text',
  },
  indexes: [['kind', 'name', 'id']],
});

export const catalogTagsTable = defineTable<OfTemplate & { tag: string; version: string }>({
  name: 'catalog_tags',
  key: ['kind', 'name', 'tag'],
  columns: { kind: 'text', name: 'text', tag: 'text', version: 'text' },
});

export const catalogNamesTable = defineTable<OfTemplate>({
  name: 'catalog_names',
  key: ['kind', 'name'],
  columns: { kind: 'text', name: 'text' },
});

export const catalogView = defineView<TemplateEvent>({
  name: 'catalog',
  source: 'templates',
  tables: [catalogVersionsTable, catalogTagsTable, catalogNamesTable],
  on: {
    async TemplateVersionPublished(published, tables) {
      await tables.table(catalogNamesTable).insertNew(published);
      await tables.table(catalogVersionsTable).insert({ ...published, rank: versionRank(published.version) });
    },
    TemplateVersionRemoved: ({ kind, name, version }, tables) =>
      tables.table(catalogVersionsTable).delete({ kind, name, rank: versionRank(version) }),
    async TemplateRemoved({ kind, name }, tables) {
      await tables.table(catalogNamesTable).delete({ kind, name });
      await tables.table(catalogVersionsTable).delete({ kind, name });
    },
    TemplateDeprecationChanged: ({ kind, name, range, message }, tables) =>
      tables
        .table(catalogVersionsTable)
        .update({ kind, name, ...versionQuery(range).where }, { deprecation: message ?? null }),
    TemplateTagMoved: (moved, tables) => tables.table(catalogTagsTable).put({ ...moved, version: moved.to }),
    TemplateTagRemoved: ({ kind, name, tag }, tables) => tables.table(catalogTagsTable).delete({ kind, name, tag }),
  },
});
