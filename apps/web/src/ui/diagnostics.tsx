import type { Diagnostic } from '@pawl/config-schema';
import { CircleX, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';

/** With `onPick`, the place of each is a button, and the file is taken to be in view. */
export function Diagnostics({
  diagnostics,
  onPick,
}: {
  diagnostics: readonly unknown[];
  onPick?: (diagnostic: Diagnostic) => void;
}): ReactNode {
  return (
    <ul className="card diagnostics" aria-label="Diagnostics">
      {(diagnostics as Diagnostic[]).map((diagnostic, index) => {
        const { severity, message, code, file, at, note, help } = diagnostic;
        return (
          <li key={index}>
            <span className={`status ${severity === 'error' ? 'bad' : 'warning'}`} role="img" aria-label={severity}>
              {severity === 'error' ? <CircleX /> : <TriangleAlert />}
            </span>
            <div className="grow">
              <p>{message}</p>
              {at && !onPick && <Excerpt {...at} />}
              {note && <p className="muted">Note: {note}</p>}
              {help && <p className="muted">Help: {help}</p>}
              <p className="muted code">
                {onPick ? (
                  at && (
                    <button type="button" className="link" onClick={() => onPick(diagnostic)}>
                      Line {at.line}
                    </button>
                  )
                ) : (
                  <span>{at ? `${file}:${at.line}:${at.column}` : file}</span>
                )}{' '}
                {code}
              </p>
            </div>
          </li>
        );
      })}
    </ul>
  );
}

function Excerpt({ excerpt, column, length, excerptColumn = 1 }: NonNullable<Diagnostic['at']>): ReactNode {
  const start = column - excerptColumn;
  return (
    <pre className="excerpt">
      {excerpt.slice(0, start)}
      <mark>{excerpt.slice(start, start + length)}</mark>
      {excerpt.slice(start + length)}
    </pre>
  );
}
