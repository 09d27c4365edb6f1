import { registryApi } from '@pawl/contracts';
import { History, MoveRight, Plus, Tag } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { usePage } from '../data/url-state';
import { useApi } from '../data/use-api';
import { Button } from '../ui/buttons';
import { Link } from '../ui/link';
import { Section } from '../ui/page';
import { Empty } from '../ui/states';
import { LoadedTable, PAGE_SIZE, Table } from '../ui/table';
import { Ago } from '../ui/time';
import { MoveTag } from './move-tag';
import type { ShownTemplate } from './template';

export function Tags(template: ShownTemplate): ReactNode {
  const { params, path, summary, mayManage } = template;
  // An empty name is a new tag.
  const [moving, setMoving] = useState<string>();
  const history = useApi(
    registryApi.history,
    { params, query: { page: usePage(), count: PAGE_SIZE } },
    { keepPrevious: true },
  );
  return (
    <>
      <Section
        title="Tags"
        hint="A pipeline that names a tag follows it from its next run on."
        actions={mayManage && <Button icon={Plus} label="New tag" onClick={() => setMoving('')} />}
      >
        <Table
          label="Tags"
          rows={summary.tags}
          rowKey={({ tag }) => tag}
          empty={<Empty icon={Tag} title="No tags" />}
          columns={[
            { title: 'Tag', kind: 'plain', cell: ({ tag }) => <span className="name">{tag}</span> },
            {
              title: 'Points at',
              kind: 'main',
              cell: ({ version }) => <Link to={`${path}?version=${version}`}>{version}</Link>,
            },
            mayManage && {
              title: 'Actions',
              kind: 'actions',
              cell: ({ tag }) => <Button icon={MoveRight} label="Move" of={tag} onClick={() => setMoving(tag)} />,
            },
          ]}
        />
      </Section>
      {moving !== undefined && <MoveTag template={template} tag={moving} onClose={() => setMoving(undefined)} />}
      <Section title="History">
        <LoadedTable
          paged
          label="Tag history"
          query={history}
          empty={<Empty icon={History} title="No tag has been set" />}
          columns={[
            { title: 'Tag', kind: 'plain', cell: ({ tag }) => <span className="name">{tag}</span> },
            {
              title: 'Change',
              kind: 'main',
              cell: ({ from, to }) =>
                !to ? `Removed from ${from}` : from ? `Moved from ${from} to ${to}` : `Set to ${to}`,
            },
            { title: 'By', cell: ({ actor }) => actor.replace(':', ' ') },
            { title: 'When', kind: 'plain', cell: ({ time }) => <Ago time={time} /> },
          ]}
        />
      </Section>
    </>
  );
}
