import type { Diagnostic } from '@pawl/config-schema';
import { INSPECTED_KINDS, type Inspection, inspectionApi } from '@pawl/contracts';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useRef, useState } from 'react';
import { stringify } from 'yaml';
import { api } from '../data/client';
import { useDebounced, useParam } from '../data/url-state';
import { withSteps } from '../graph/extend';
import { Graph } from '../graph/graph';
import { Button, Snippet } from '../ui/buttons';
import { Diagnostics } from '../ui/diagnostics';
import { Select } from '../ui/fields';
import { counted } from '../ui/format';
import { Page, Section } from '../ui/page';
import { Loaded, Notice, Problem } from '../ui/states';
import { Editor, type EditorHandle } from './editor';
import { EXAMPLES, KIND_NAMES } from './examples';
import { ExplainedValues } from './explained-values';

const OPEN_JOBS = 3;

// It outlasts a visit to another page, but is stored nowhere: a pasted file may hold anything.
let draft: string | undefined;

export function ValidatorPage(): ReactNode {
  const [chosen, setKind] = useParam('kind');
  const kind = INSPECTED_KINDS.find((each) => each === chosen);
  const [text, setText] = useState(draft ?? EXAMPLES[kind ?? 'screwdriver']);
  const yaml = useDebounced(text);
  const editor = useRef<EditorHandle>(null);
  const inspection = useQuery({
    queryKey: [inspectionApi.inspect.path, kind, yaml],
    queryFn: async ({ signal }) => ({
      yaml,
      ...(await api.call(inspectionApi.inspect, { body: { yaml, kind }, signal })),
    }),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const actions = (
    <div className="row filters">
      <Select
        label="Kind of file"
        value={kind ?? ''}
        onChange={({ target }) => setKind(target.value)}
        options={[['', 'Tell from the content'], ...Object.entries(KIND_NAMES)]}
      />
      <Button label="Show an example" onClick={() => editor.current?.replace(EXAMPLES[kind ?? 'screwdriver'])} />
    </div>
  );
  return (
    <Page title="Validator" summary="Checked as you type, against the templates of this server." actions={actions}>
      <div className="halves">
        <Editor
          ref={editor}
          initial={text}
          onChange={(changed) => setText((draft = changed))}
          checked={inspection.data}
        />
        <div className="stack">
          {inspection.error ? (
            <Problem error={inspection.error} retry={() => void inspection.refetch()} />
          ) : (
            <Loaded query={inspection}>
              {(result) => <Result {...result} onPick={(diagnostic) => editor.current?.reveal(diagnostic)} />}
            </Loaded>
          )}
        </div>
      </div>
    </Page>
  );
}

function Result({
  kind,
  diagnostics,
  graph,
  jobs = [],
  template,
  onPick,
}: Inspection & { onPick: (diagnostic: Diagnostic) => void }): ReactNode {
  const errors = (diagnostics as Diagnostic[]).filter(({ severity }) => severity === 'error').length;
  const warnings = diagnostics.length - errors;
  const verdict = [errors > 0 ? counted(errors, 'error') : 'Valid', warnings > 0 && counted(warnings, 'warning')]
    .filter(Boolean)
    .join(', with ');
  return (
    <>
      <Notice
        role="status"
        tone={errors > 0 ? 'bad' : warnings > 0 ? 'warning' : 'good'}
        action={kind && <span className="small">{KIND_NAMES[kind]}</span>}
      >
        <strong>{verdict}</strong>
      </Notice>
      {diagnostics.length > 0 && <Diagnostics diagnostics={diagnostics} onPick={onPick} />}
      {graph && (
        <Graph
          graph={withSteps(
            graph,
            jobs.map(({ name, outline }) => ({ job: name, outline })),
          )}
        />
      )}
      {jobs.map(({ name, values }) => (
        <details key={name} open={jobs.length <= OPEN_JOBS}>
          <summary className="name">{name}</summary>
          <ExplainedValues label={`Job ${name}`} values={values} unnamed />
        </details>
      ))}
      {template !== undefined && (
        <Section title="Expanded">
          <Snippet label="the expanded template" text={stringify(template)} />
        </Section>
      )}
    </>
  );
}
