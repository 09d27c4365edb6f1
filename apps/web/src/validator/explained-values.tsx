import type { ExplainedValue, ValueOrigin } from '@pawl/contracts';
import { FileCode, Layers } from 'lucide-react';
import type { ReactNode } from 'react';
import { textOf } from '../ui/format';
import { Table } from '../ui/table';

function describe(origin: ValueOrigin, unnamed?: boolean): string {
  if (origin.kind === 'file') return unnamed ? `line ${origin.line}` : `${origin.file}:${origin.line}`;
  if (origin.kind === 'default') return 'default';
  return origin.via ? `${origin.template} via ${origin.via}` : origin.template;
}

/** A job's effective values, each with where it came from and what it overrode. A pasted file is `unnamed`. */
export function ExplainedValues({
  label,
  values,
  unnamed,
}: {
  label: string;
  values: ExplainedValue[];
  unnamed?: boolean;
}): ReactNode {
  return (
    <Table
      label={label}
      rows={values}
      columns={[
        {
          title: 'Field',
          kind: 'plain',
          cell: ({ field, name }) => (
            <code>
              {name !== undefined && <span className="muted">{field}.</span>}
              {name ?? field}
            </code>
          ),
        },
        {
          title: 'Value',
          kind: 'main',
          cell: ({ value, overrode, note }) => (
            <>
              <pre>{textOf(value).trimEnd()}</pre>
              {overrode.map((lost, index) => (
                <p key={index} className="muted small">
                  overrides <code>{textOf(lost.value)}</code> from {describe(lost.origin, unnamed)}
                </p>
              ))}
              {note && <p className="muted small">{note}</p>}
            </>
          ),
        },
        {
          title: 'Origin',
          kind: 'plain',
          cell: ({ origin }) => (
            <span className="with-icon small">
              {origin.kind === 'template' ? <Layers /> : origin.kind === 'file' && <FileCode />}
              {describe(origin, unnamed)}
            </span>
          ),
        },
      ]}
    />
  );
}
