import { mountsOf } from './mounts';

const spec = { pipelineId: 1, repository: { url: 'https://example.com/a/b.git' } };
const volumes = ['/a:rw', './b', '/c:ro', '/d:data'];

it("lets a fork's pull request read the volumes, and change none that is kept", () => {
  const [own, fork] = [spec, { ...spec, pullRequest: { fromFork: true } }].map((each) =>
    mountsOf(volumes, '/src', each),
  );
  expect(own.map(({ mode }) => mode)).toEqual(['read-write', 'copy-on-write', 'read-only', 'build']);
  expect(fork.map(({ mode }) => mode)).toEqual(['throwaway-copy', 'throwaway-copy', 'read-only', 'build']);
  expect(fork.map(({ volume }) => volume)).toEqual(own.map(({ volume }) => volume));
});

it('keeps the volumes of groups and of pipelines apart', () => {
  const mounts = [
    ...mountsOf(['/a', 'g:/a:cow'], '/src', spec),
    ...mountsOf(['/a'], '/src', { ...spec, pipelineId: 2 }),
  ];
  expect(new Set(mounts.map(({ volume }) => volume)).size).toBe(3);
});
