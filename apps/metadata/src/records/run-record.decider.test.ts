import { fold } from '@pawl/decider';
import { dataSourcesOf, report, runRecord } from './run-record.decider';

const of = { runId: 1, buildId: 1 };
const merged = (aborted) => ({ type: 'BuildMetaMerged', ...of, meta: 'm', runMeta: 'r', conflicts: [], aborted });
const committed = (meta) => ({ type: 'BuildMetaCommitted', ...of, meta });
const recorded = { type: 'ArtifactsRecorded', ...of, manifest: 'd', count: 1, bytes: 1 };
const decide = (history, event) => report(event, fold(runRecord, history));
const refused = { refusal: { code: 'build-ended', details: {} } };

describe('a report', () => {
  it('is recorded while the build runs', () =>
    expect(decide([], committed('a'))).toEqual({ events: [committed('a')] }));

  it('changes nothing when it is repeated, even after the end', () =>
    expect(decide([committed('a'), merged(false)], committed('a'))).toEqual({ events: [] }));

  it('is refused after the end', () => expect(decide([merged(false)], recorded)).toEqual(refused));

  it("is taken from an aborted build's teardown, unless it is metadata", () => {
    expect(decide([merged(true)], recorded)).toEqual({ events: [recorded] });
    expect(decide([merged(true)], committed('a'))).toEqual(refused);
  });
});

describe('the pipelinectl data of a build', () => {
  const run = (savers) => ({
    ...runRecord.initial,
    savers: Object.entries(savers).map(([id, job]) => ({ buildId: +id, job: job as string })),
  });

  it('is what the other builds of its run saved, those of its own matrix included', () =>
    expect(dataSourcesOf({ buildId: 3, job: 'b' }, [run({ 1: 'a', 2: 'b', 3: 'b' })])).toEqual([1, 2]));

  it('leaves out, in a restart, the earlier attempts of every job that runs again', () =>
    expect(dataSourcesOf({ buildId: 5, job: 'c' }, [run({ 4: 'b' }), run({ 1: 'a', 2: 'b', 3: 'c' })])).toEqual([
      1, 4,
    ]));
});
