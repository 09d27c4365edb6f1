import {
  ARTIFACT_STEP,
  type BuildResource,
  CACHE_RESTORE_STEP,
  CACHE_SAVE_STEP,
  CHECKOUT_STEP,
  IMAGE_STEP,
  LAUNCHER_STEP,
  type StepResource,
} from '@pawl/contracts';
import { ListChecks } from 'lucide-react';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { stepPath } from '../data/paths';
import { LogView } from '../logs/log-view';
import { Link } from '../ui/link';
import { Empty } from '../ui/states';
import { StatusIcon } from '../ui/status';
import { Elapsed } from '../ui/time';
import { stepStatusOf } from './step-status';

const OWN_STEPS = new Map([
  [LAUNCHER_STEP, 'Set up'],
  [IMAGE_STEP, 'Prepare the image'],
  [CHECKOUT_STEP, 'Check out'],
  [CACHE_RESTORE_STEP, 'Restore caches'],
  [ARTIFACT_STEP, 'Upload artifacts'],
  [CACHE_SAVE_STEP, 'Save caches'],
]);

/** Until the reader picks one: the step that failed, or the latest of the job's own. */
function mostTelling(steps: StepResource[]): StepResource | undefined {
  const started = steps.filter(({ startTime }) => startTime);
  return (
    started.find(({ code }) => code) ??
    started.findLast(({ name }) => !OWN_STEPS.has(name)) ??
    started.at(-1) ??
    steps[0]
  );
}

export function Steps({ build, pipelineId }: { build: BuildResource; pipelineId: number }): ReactNode {
  const { steps = [] } = build;
  const picked = useParams()['step'];
  const shown = steps.find(({ name }) => name === picked) ?? mostTelling(steps);
  const pathOf = ({ name }: StepResource): string => stepPath(pipelineId, build.id, name);
  if (!shown)
    return (
      <Empty icon={ListChecks} title="No steps">
        A virtual job passes without running.
      </Empty>
    );
  return (
    <div className="split">
      <nav className="steps" aria-label="Steps">
        {steps.map((step) => (
          <Link
            key={step.name}
            to={pathOf(step)}
            preventScrollReset
            title={step.name}
            aria-current={step === shown ? 'true' : undefined}
            className={OWN_STEPS.has(step.name) ? 'own' : undefined}
          >
            <StatusIcon status={stepStatusOf(step, build)} />
            <span className="clip grow">{OWN_STEPS.get(step.name) ?? step.name}</span>
            <Elapsed {...step} />
          </Link>
        ))}
      </nav>
      <section className="terminal" aria-label={`Step ${shown.name}`}>
        <div className="terminal-head">
          <div className="row">
            <h2 className="grow">{OWN_STEPS.get(shown.name) ?? shown.name}</h2>
            {shown.code !== undefined && <span className="muted small">Exit code {shown.code}</span>}
          </div>
          {shown.command && !shown.startTime && (
            <pre className="muted" tabIndex={0}>
              {shown.command.trimEnd()}
            </pre>
          )}
        </div>
        {shown.startTime ? (
          <LogView key={shown.name} step={shown} path={pathOf(shown)} />
        ) : (
          <p className="muted terminal-head">
            {build.endTime ? 'This step did not run.' : 'This step has not started.'}
          </p>
        )}
      </section>
    </div>
  );
}
