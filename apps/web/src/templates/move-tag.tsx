import { ApiError, type Impact, impactApi, type ImpactReport, IMPACTS, registryApi } from '@pawl/contracts';
import { type ReactNode, useState } from 'react';
import { api } from '../data/client';
import { useDebounced } from '../data/url-state';
import { useApi } from '../data/use-api';
import { Diagnostics } from '../ui/diagnostics';
import { Dialog } from '../ui/dialog';
import { Field, Select } from '../ui/fields';
import { Form } from '../ui/form';
import { counted } from '../ui/format';
import { Loaded, Notice } from '../ui/states';
import { Pill, type Tone } from '../ui/status';
import { Differences } from './differences';
import type { ShownTemplate } from './template';

const TONES: Record<Impact, Tone> = {
  broken: 'bad',
  changed: 'active',
  fixed: 'good',
  'already-broken': 'warning',
  unchanged: 'neutral',
};
const wordFor = (impact: Impact): string => impact.replace('-', ' ');

/** The move is offered only once its impact is on the screen, and is refused if the tag has moved since. */
export function MoveTag({
  template: { params, versions },
  tag: existing,
  onClose,
}: {
  template: ShownTemplate;
  tag: string;
  onClose: () => void;
}): ReactNode {
  const [typed, setTyped] = useState(existing);
  const tag = useDebounced(typed);
  const [version, setVersion] = useState(versions[0]?.version ?? '');
  const named = impactApi.preview.body.safeParse({ tag, version }).success;
  const preview = useApi(impactApi.preview, { params, body: { tag, version } }, { enabled: named, once: true });
  const report = preview.data;
  const move = async (): Promise<void> => {
    try {
      await api.call(registryApi.moveTagSafely, {
        params: { ...params, tag },
        body: { version, from: report?.from ?? null },
      });
    } catch (error) {
      // What the preview showed no longer holds, and a second try must not rest on it.
      if (error instanceof ApiError && error.statusCode === 409) await preview.refetch();
      throw error;
    }
    onClose();
  };
  return (
    <Dialog wide title={existing ? `Move ${existing}` : 'New tag'} onClose={onClose}>
      <Form
        submit={existing ? 'Move tag' : 'Set tag'}
        blocked={!report || typed !== tag || report.counts.broken > 0 || report.from === version}
        onSubmit={move}
        onCancel={onClose}
      >
        {!existing && (
          <Field
            label="Tag"
            value={typed}
            onChange={({ target }) => setTyped(target.value)}
            hint="A letter, and then 1 to 29 letters, digits, dots, dashes or underscores."
          />
        )}
        <Select
          label="To version"
          value={version}
          onChange={({ target }) => setVersion(target.value)}
          options={versions.map((each) => each.version)}
        />
        {named && <Loaded query={preview}>{(shown) => <Report {...shown} />}</Loaded>}
      </Form>
    </Dialog>
  );
}

function Report({ tag, from, to, counts, pipelines, withheld }: ImpactReport): ReactNode {
  const total = Object.values(counts).reduce((sum, count) => sum + count, 0);
  if (from === to) return <Notice role="status">{`${tag} already points at ${to}.`}</Notice>;
  const tally = IMPACTS.filter((impact) => counts[impact] > 0).map((impact) => `${counts[impact]} ${wordFor(impact)}`);
  return (
    <>
      <Notice role="status" tone={counts.broken > 0 ? 'bad' : 'good'}>
        <strong>
          {counts.broken > 0
            ? `This would break ${counted(counts.broken, 'pipeline')}, so Pawl will not do it.`
            : 'No pipeline breaks.'}
        </strong>{' '}
        {total === 0 ? `None follows ${tag}.` : `From ${from ?? 'nothing'} to ${to}: ${tally.join(', ')}.`}
        {withheld > 0 && ` You may not read ${withheld} of them.`}
      </Notice>
      {pipelines.map(({ id, name, impact, differences, diagnostics }, index) => (
        <details key={id} open={index === 0}>
          <summary>
            <span className="name">{name}</span> <Pill tone={TONES[impact]}>{wordFor(impact)}</Pill>
          </summary>
          <div className="stack">
            {diagnostics.length > 0 && <Diagnostics diagnostics={diagnostics} />}
            {differences.length > 0 && <Differences differences={differences} />}
            {diagnostics.length + differences.length === 0 && <p className="muted">Its plan stays as it is.</p>}
          </div>
        </details>
      ))}
    </>
  );
}
