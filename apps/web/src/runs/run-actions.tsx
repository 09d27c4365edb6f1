import { runApi, type RunResource } from '@pawl/contracts';
import { RotateCw, Square } from 'lucide-react';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api } from '../data/client';
import { runPath } from '../data/paths';
import { DialogButton } from '../ui/dialog';
import { Checkbox } from '../ui/fields';
import type { FormValues } from '../ui/form';

interface Props {
  run: RunResource;
  /** For a table's row. */
  compact?: boolean;
}

/** Restarts from a job or, without one, from where the run started. */
export function RestartRun({ run, job, compact }: Props & { job?: string }): ReactNode {
  const navigate = useNavigate();
  const restart = async (form: FormValues): Promise<void> => {
    const body = { parentEventId: run.id, startFrom: job ?? run.startFrom, recordedPlan: form.checked('recordedPlan') };
    await navigate(runPath(run.pipelineId, (await api.call(runApi.start, { body })).id));
  };
  return (
    <DialogButton
      icon={RotateCw}
      label="Restart"
      of={job ?? `run ${run.id}`}
      quiet={compact}
      iconOnly={compact}
      onSubmit={restart}
    >
      <p>
        A new run builds the same commit with the same parameters{job && `, from ${job} on`}. This run stays as it is.
      </p>
      {run.workflowGraph.nodes.length > 0 && (
        <Checkbox
          name="recordedPlan"
          label="Keep the template versions of this run"
          hint="Otherwise tags and ranges are resolved again."
        />
      )}
    </DialogButton>
  );
}

export function StopRun({ run: { id }, compact }: Props): ReactNode {
  return (
    <DialogButton
      danger
      icon={Square}
      label="Stop"
      of={`run ${id}`}
      quiet={compact}
      iconOnly={compact}
      onSubmit={() => api.call(runApi.stop, { params: { id } })}
    >
      <p>Its builds are aborted and no more start. Teardown steps still run.</p>
    </DialogButton>
  );
}
