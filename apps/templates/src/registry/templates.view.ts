import type { TemplateEvent, TemplateKind } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

interface Entry {
  id: number;
  kind: TemplateKind;
  name: string;
  version: string;
  createTime: string;
}

export type VersionRow = Entry & { digest: string; pipelineId: number };
export type TagRow = Entry & { tag: string };

const entryColumns = { id: 'integer', kind: 'text', name: 'text', version: 'text', createTime: 'text' } as const;

export const versionsTable = defineTable<VersionRow>({
  name: 'versions',
  key: ['kind', 'name', 'version'],
  columns: { ...entryColumns, digest: 'text', pipelineId: 'integer' },
});

export const tagsTable = defineTable<TagRow>({
  name: 'tags',
  key: ['kind', 'name', 'tag'],
  columns: { ...entryColumns, tag: 'text' },
});

export const templatesView = defineView<TemplateEvent>({
  name: 'templates',
  tables: [versionsTable, tagsTable],
  on: {
    TemplateVersionPublished: (published, tables, { time }) =>
      tables.table(versionsTable).insert({ ...published, createTime: time }),
    TemplateTagMoved: (moved, tables, { time }) =>
      tables.table(tagsTable).put({ ...moved, version: moved.to, createTime: time }),
  },
});
