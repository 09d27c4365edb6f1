import type { TemplateEvent, TemplateKind } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

export const catalogVersionsTable = defineTable<{ kind: TemplateKind; name: string; version: string; digest: string }>({
  name: 'catalog_versions',
  key: ['kind', 'name', 'version'],
  columns: { kind: 'text', name: 'text', version: 'text', digest: 'text' },
});

export const catalogTagsTable = defineTable<{ kind: TemplateKind; name: string; tag: string; version: string }>({
  name: 'catalog_tags',
  key: ['kind', 'name', 'tag'],
  columns: { kind: 'text', name: 'text', tag: 'text', version: 'text' },
});

export const catalogView = defineView<TemplateEvent>({
  name: 'catalog',
  source: 'templates',
  tables: [catalogVersionsTable, catalogTagsTable],
  on: {
    TemplateVersionPublished: (published, tables) => tables.table(catalogVersionsTable).insert(published),
    TemplateTagMoved: (moved, tables) => tables.table(catalogTagsTable).put({ ...moved, version: moved.to }),
  },
});
