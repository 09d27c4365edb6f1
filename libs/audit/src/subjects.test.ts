import { markerOf, subjectsOf } from './subjects';

it.each([
  [{ type: 'TokenRevoked', tokenId: 1, owner: { kind: 'pipeline', pipelineId: 7 } }, ['pipeline:7']],
  [{ type: 'TokenRefreshed', tokenId: 1, owner: { kind: 'user', username: 'ops' } }, ['user:ops']],
  [
    { type: 'RunPlanned', pipelineId: 7, runId: 2, templates: [{ name: 'a/b' }] },
    ['pipeline:7', 'run:2', 'template:a/b'],
  ],
])('finds what %j is about, also in its stored text', (data, subjects) => {
  expect(subjectsOf({ type: data.type, data })).toEqual(subjects);
  for (const subject of subjects) expect(JSON.stringify(data)).toContain(markerOf(subject));
});
