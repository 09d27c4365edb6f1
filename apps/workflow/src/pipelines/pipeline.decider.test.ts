import type { PipelineEvent } from '@pawl/contracts';
import { specify } from '@pawl/decider';
import { grantRole, revokeRole } from '../access/roles.decider';
import { adoptPlan, adoptPullRequest, closePullRequest, DISABLED_BY_DEFAULT, switchJob } from './jobs.decider';
import { changePipeline, pipeline } from './pipeline.decider';

const given = specify(pipeline);
const pipelineId = 1;
const repository = { url: 'https://git.example/org/app.git', branch: 'main' };
const grant = (username, role) => ({ pipelineId, userId: username.length, username, role });
const granted = (username, role): PipelineEvent => ({ type: 'RoleGranted', ...grant(username, role) });
const registered = (id, name): PipelineEvent => ({ type: 'JobsRegistered', pipelineId, jobs: [{ id, name }] });
const history: PipelineEvent[] = [
  { type: 'PipelineCreated', pipelineId, name: 'org/app', repository, private: false },
  granted('owner', 'admin'),
  registered(1, 'main'),
];

describe('roles', () => {
  it('keeps one admin', () => {
    given(history).when(revokeRole, { pipelineId, username: 'owner' }).thenRefused('last-admin');
    given(history).when(grantRole, grant('owner', 'push')).thenRefused('last-admin');
    given(history).when(grantRole, grant('owner', 'admin')).thenNothing();
  });

  it('lets an admin step down once there is another', () =>
    given([...history, granted('heir', 'admin')])
      .when(grantRole, grant('owner', 'read'))
      .thenEvents(granted('owner', 'read')));
});

describe('changing a pipeline', () => {
  it('records nothing for what is so already', () =>
    given(history)
      .when(changePipeline, {
        pipelineId,
        move: { name: 'org/app', repository },
        private: false,
        settings: {},
        switchTo: { enabled: true, by: 'owner' },
      })
      .thenNothing());

  it('keeps the settings that are not named', () =>
    given([...history, { type: 'PipelineSettingsChanged', pipelineId, settings: { a: 1, b: 1 } }])
      .when(changePipeline, { pipelineId, settings: { b: 2 } })
      .thenEvents({ type: 'PipelineSettingsChanged', pipelineId, settings: { a: 1, b: 2 } }));
});

describe('disabling a job', () => {
  const main = { pipelineId, job: 'main', by: 'owner' };
  const disabled = (message): PipelineEvent => ({ type: 'JobDisabled', jobId: 1, ...main, message });

  it('keeps the first reason unless another is given', () => {
    const paused = given([...history, disabled('flaky')]);
    paused.when(switchJob, { ...main, enabled: false }).thenNothing();
    paused.when(switchJob, { ...main, enabled: false, message: 'broken' }).thenEvents(disabled('broken'));
  });

  it('follows the annotation for a new job only', () =>
    given(history)
      .when(adoptPlan, {
        pipelineId,
        jobNames: ['main', 'new'],
        disabledByDefault: ['main', 'new'],
        nextJobId: () => 2,
      })
      .thenEvents(registered(2, 'new'), {
        type: 'JobDisabled',
        pipelineId,
        jobId: 2,
        job: 'new',
        by: 'system',
        message: DISABLED_BY_DEFAULT,
      }));
});

describe('the jobs of a pull request', () => {
  const head = { pipelineId, pullRequest: { number: 7 }, sha: 'abc', plan: 'sha256:1' };
  const command = { ...head, jobNames: ['main'], nextJobId: () => 2 };
  const synced: PipelineEvent = { type: 'PullRequestSynced', ...head, jobIds: [2] };
  const archived: PipelineEvent = { type: 'PullRequestJobsArchived', pipelineId, number: 7 };
  const open = [...history, registered(2, 'PR-7:main'), synced];

  it('get ids of their own, once', () => {
    given(history).when(adoptPullRequest, command).thenEvents(registered(2, 'PR-7:main'), synced);
    given(open).when(adoptPullRequest, command).thenNothing();
  });

  it('are archived when it closes, and keep their ids when it opens again', () => {
    given(open).when(closePullRequest, { pipelineId, number: 7 }).thenEvents(archived);
    given([...open, archived])
      .when(adoptPullRequest, command)
      .thenEvents(synced);
  });
});
