import { impactApi } from '@pawl/contracts';
import { Equal, GitCompare } from 'lucide-react';
import type { ReactNode } from 'react';
import { useParam } from '../data/url-state';
import { useApi } from '../data/use-api';
import { Select } from '../ui/fields';
import { Empty, Loaded } from '../ui/states';
import { Differences } from './differences';
import type { ShownTemplate } from './template';

export function Compare({ params, versions }: ShownTemplate): ReactNode {
  const numbers = versions.map(({ version }) => version);
  const [chosenFrom, setFrom] = useParam('from');
  const [chosenTo, setTo] = useParam('to');
  const query = { from: chosenFrom || numbers[1], to: chosenTo || numbers[0] };
  const comparison = useApi(
    impactApi.differences,
    { params, query },
    { enabled: numbers.length > 1, keepPrevious: true },
  );
  if (numbers.length < 2) return <Empty icon={GitCompare} title="There is no second version to compare with" />;
  return (
    <>
      <div className="row filters">
        <Select label="From" value={query.from} onChange={({ target }) => setFrom(target.value)} options={numbers} />
        <Select label="To" value={query.to} onChange={({ target }) => setTo(target.value)} options={numbers} />
      </div>
      <Loaded query={comparison}>
        {({ differences }) =>
          differences.length > 0 ? (
            <Differences differences={differences} />
          ) : (
            <Empty icon={Equal} title="These versions say the same" />
          )
        }
      </Loaded>
    </>
  );
}
