import { ChevronLeft, ChevronRight, ListEnd } from 'lucide-react';
import type { Key, ReactNode } from 'react';
import { usePage, useSetParams } from '../data/url-state';
import { type Answer, Empty, Loaded } from './states';

export const PAGE_SIZE = 25;

interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  /** `main` takes the spare width. `actions` has no visible title. On a phone, a `plain` cell goes without its title. */
  kind?: 'main' | 'plain' | 'number' | 'actions';
}

interface TableProps<Row> {
  label: string;
  rows: readonly Row[];
  columns: (Column<Row> | false)[];
  rowKey?: (row: Row) => Key;
  empty?: ReactNode;
  /** The rows are those of the page that the address names. */
  paged?: boolean;
}

export function Table<Row>({ empty, paged, ...table }: TableProps<Row>): ReactNode {
  const { length } = table.rows;
  const isLaterPage = usePage() > 1 && paged;
  return (
    <>
      {length > 0 ? <Rows {...table} /> : isLaterPage ? <Empty icon={ListEnd} title="Nothing on this page" /> : empty}
      {paged && <Pager shown={length} />}
    </>
  );
}

/** A table of the rows that a query gives. */
export function LoadedTable<Row>({
  query,
  ...table
}: Omit<TableProps<Row>, 'rows'> & { query: Answer<readonly Row[]> }): ReactNode {
  return <Loaded query={query}>{(rows) => <Table {...table} rows={rows} />}</Loaded>;
}

function Rows<Row>({ label, rows, columns, rowKey }: TableProps<Row>): ReactNode {
  const shown = columns.filter((column) => column !== false);
  return (
    <div className="card table">
      <table aria-label={label}>
        <thead>
          <tr>
            {shown.map(({ title, kind }) => (
              <th key={title} scope="col" className={kind}>
                <span className={kind === 'actions' ? 'unseen' : undefined}>{title}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={rowKey?.(row) ?? index}>
              {shown.map(({ title, kind, cell }) => (
                <td key={title} className={kind} data-title={title}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Pager({ shown }: { shown: number }): ReactNode {
  const page = usePage();
  const set = useSetParams();
  if (page === 1 && shown < PAGE_SIZE) return null;
  return (
    <nav className="row pager" aria-label="Pages">
      <button type="button" className="button" disabled={page === 1} onClick={() => set({ page: `${page - 1}` })}>
        <ChevronLeft /> Previous
      </button>
      <span className="muted">Page {page}</span>
      <button
        type="button"
        className="button"
        disabled={shown < PAGE_SIZE}
        onClick={() => set({ page: `${page + 1}` })}
      >
        Next <ChevronRight />
      </button>
    </nav>
  );
}
