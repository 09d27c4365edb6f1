import type { PipelineImpact } from '@pawl/contracts';
import { diffLines } from 'diff';
import type { ReactNode } from 'react';
import { stringify } from 'yaml';

function asText(value: unknown): string {
  if (value === undefined) return '';
  return typeof value === 'string' ? `${value.trimEnd()}\n` : stringify(value, { lineWidth: 0 });
}

export function Differences({ differences }: Pick<PipelineImpact, 'differences'>): ReactNode {
  return (
    <div className="card differences">
      {differences.map(({ path, before, after }, index) => (
        <div key={index}>
          <code className="path">{path.join(' › ')}</code>
          {diffLines(asText(before), asText(after)).map(({ value, added, removed }, part) => {
            const Tag = added ? 'ins' : removed ? 'del' : 'span';
            return (
              <Tag key={part}>{value.replace(/\n$/, '').replace(/^/gm, added ? '+ ' : removed ? '− ' : '  ')}</Tag>
            );
          })}
        </div>
      ))}
    </div>
  );
}
