import { Compass } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRouteError } from 'react-router';
import { Link } from '../ui/link';
import { Page } from '../ui/page';
import { Empty, Problem } from '../ui/states';

export function NotFound(): ReactNode {
  return (
    <Page title="Not found">
      <Empty icon={Compass} title="There is no page at this address">
        <Link to="/pipelines">Go to the pipelines</Link>
      </Empty>
    </Page>
  );
}

/** Also what an open tab shows when an upgrade has replaced the files of the page that it asks for. */
export function Crashed(): ReactNode {
  return (
    <Page title="This page could not be shown">
      <Problem error={useRouteError()} retry={() => location.reload()} />
    </Page>
  );
}
