import { artifactApi, type BuildResource } from '@pawl/contracts';
import { Download, Package } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../data/client';
import { usePage, useParam } from '../data/url-state';
import { useApi } from '../data/use-api';
import { SearchBox } from '../ui/fields';
import { formatBytes } from '../ui/format';
import { Empty, Loaded } from '../ui/states';
import { Pill } from '../ui/status';
import { PAGE_SIZE, Table } from '../ui/table';

export function Artifacts({ build: { id, endTime } }: { build: BuildResource }): ReactNode {
  const [search, setSearch] = useParam('search');
  const page = usePage();
  const all = api.urlOf(artifactApi.getAll, { params: { id } });
  // The slashes stay, so that a report's relative links work.
  const urlOf = (name: string): string => `${all}/${name.split('/').map(encodeURIComponent).join('/')}`;
  return (
    <Loaded query={useApi(artifactApi.list, { params: { id } })}>
      {(artifacts) => {
        if (artifacts.length === 0)
          return (
            <Empty icon={Package} title={endTime ? 'No artifacts' : 'No artifacts yet'}>
              What a build leaves in <code>$SD_ARTIFACTS_DIR</code> is kept when it ends.
            </Empty>
          );
        const rows = artifacts
          .filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()))
          .slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE);
        return (
          <>
            <div className="row spread">
              <SearchBox label="Find an artifact" value={search} onChange={setSearch} />
              <a className="button" href={all}>
                <Download /> Download all
              </a>
            </div>
            <Table
              paged
              label="Artifacts"
              rows={rows}
              empty={<Empty icon={Package} title={`No artifact matches “${search}”`} />}
              columns={[
                {
                  title: 'Name',
                  kind: 'main',
                  cell: ({ name, expired }) =>
                    expired ? (
                      name
                    ) : (
                      <a href={urlOf(name)} target="_blank" rel="noopener noreferrer" className="name">
                        {name}
                      </a>
                    ),
                },
                { title: 'SHA-256', cell: ({ digest }) => <code title={digest}>{digest.slice(7, 19)}</code> },
                { title: 'Size', kind: 'number', cell: ({ size }) => formatBytes(size) },
                {
                  title: 'Actions',
                  kind: 'actions',
                  cell: ({ name, expired }) =>
                    expired ? (
                      <Pill>Expired</Pill>
                    ) : (
                      <a
                        className="button quiet icon"
                        href={`${urlOf(name)}?type=download`}
                        aria-label={`Download ${name}`}
                      >
                        <Download />
                      </a>
                    ),
                },
              ]}
            />
          </>
        );
      }}
    </Loaded>
  );
}
