import { ApiError, buildApi, jobApi, runApi } from '@pawl/contracts';
import type { TestPawl } from '@pawl/testing';
import { isDeepStrictEqual } from 'node:util';
import { expectedSteps } from './departures';
import { withValue } from './dotted';
import { Observer } from './observer';
import type { LivePipeline, Pipelines } from './pipelines';
import type { Action, Finish, Scenario, Step } from './scenario';

interface Stage {
  pawl: TestPawl;
  pipelines: Pipelines;
  live: ReadonlyMap<number, LivePipeline>;
  observer: Observer;
}

/** Plays a scenario against the server. Throws at the first difference, and gives the departures that it asserted. */
export async function play(scenario: Scenario, pawl: TestPawl, pipelines: Pipelines): Promise<string[]> {
  const { steps, departures } = await expectedSteps(scenario);
  const live = await pipelines.create(scenario);
  const observer = new Observer(pawl.api, live);
  const hasRemotes = scenario.pipelines.some(({ yaml }) => yaml.includes('sd@'));
  for (const [index, step] of steps.entries()) {
    const { action } = step;
    try {
      await act(action, { pawl, pipelines, live, observer });
      if (action.do === 'start') await observer.settle(action.pr === undefined ? 'pipeline' : 'pr');
      else if (hasRemotes) await observer.settle('pipeline');
      await compare(step, observer);
    } catch (error) {
      throw new Error(`step ${index + 1}, ${JSON.stringify(action)}: ${(error as Error).message}`, { cause: error });
    }
  }
  return departures;
}

async function compare({ state, meta = {} }: Step, observer: Observer): Promise<void> {
  const expectEqual = (what: string, actual: unknown, expected: unknown): void => {
    if (!isDeepStrictEqual(actual, expected))
      throw new Error(`${what} is ${JSON.stringify(actual)}, not ${JSON.stringify(expected)}`);
  };
  expectEqual('the state', await observer.state(), state);
  for (const [label, jobs] of Object.entries(meta)) {
    for (const [job, expected] of Object.entries(jobs))
      expectEqual(`the metadata of ${label} ${job}`, observer.asRecorded(observer.build(label, job).meta), expected);
  }
}

async function act(action: Action, stage: Stage): Promise<unknown> {
  const { api } = stage.pawl;
  const { live, observer } = stage;
  switch (action.do) {
    case 'start': {
      const pipeline = live.get(action.pipeline) as LivePipeline;
      const { from: startFrom, pr: prNum, meta, cause: causeMessage } = action;
      if (action.changedFiles) return stage.pipelines.announce(pipeline, action);
      if (prNum !== undefined) await pipeline.repository.commit(`refs/pull/${prNum}/head`, {});
      const body = { pipelineId: pipeline.id, startFrom, prNum, meta, causeMessage };
      return api.call(runApi.start, { body }).catch(unlessNothingStarts);
    }
    case 'restart': {
      const body = { parentEventId: observer.runId(action.event), startFrom: action.job };
      return api.call(runApi.start, { body }).catch(unlessNothingStarts);
    }
    case 'finish':
      return finish(action, stage);
    case 'stop':
      return api.call(runApi.stop, { params: { id: observer.runId(action.event) } });
    case 'disable':
    case 'enable': {
      const params = { id: (live.get(action.pipeline) as LivePipeline).id };
      const [job] = await api.call(jobApi.ofPipeline, { params, query: { jobName: action.job } });
      if (!job) throw new Error(`there is no job ${action.job}`);
      const state = action.do === 'enable' ? 'ENABLED' : 'DISABLED';
      return api.call(jobApi.update, { params: { id: job.id }, body: { state } });
    }
  }
}

/** A start that is refused shows in a recording as a state that has not changed. */
function unlessNothingStarts(error: unknown): void {
  if (!(error instanceof ApiError && /^No jobs to start|from a stage teardown/.test(error.message))) throw error;
}

async function finish({ event, job, status, set }: Finish, { pawl, observer }: Stage): Promise<void> {
  const { id, meta: received } = observer.build(event, job);
  const api = await pawl.asBuild(id);
  const meta = Object.entries(set ?? {}).reduce((all, [key, value]) => withValue(all, key, value), received);
  await api.call(buildApi.update, { params: { id }, body: { status: 'RUNNING' } });
  if (status === 'UNSTABLE') await api.call(buildApi.update, { params: { id }, body: { status } });
  await api.call(buildApi.update, {
    params: { id },
    body: { status: status === 'UNSTABLE' ? 'SUCCESS' : status, meta },
  });
}
