import { type World, worldOf } from './fixtures/world';
import { documentsOfGroup, replayGroup } from './replay';
import { Situation } from './situation';

async function history(): Promise<World> {
  const world = await worldOf(
    {
      a: ['~commit'],
      docs: { requires: ['~commit'], sourcePaths: ['docs/'] },
      off: ['a'],
      frozen: { requires: ['a'], freezeWindows: ['* 12 ? * *'] },
      last: ['frozen', 'sd@2:b'],
      never: ['last'],
    },
    { b: ['~sd@1:a'] },
  );
  world.disabled.set('sd@1:off', { by: 'ada' });
  world.claim(world.start('~commit', { origin: 'webhook', files: ['src/a.ts'] }), 'a');
  world.finish(1, 'a');
  world.finish(2, 'b');
  world.wait(3600);
  world.finish(1, 'frozen');
  world.finish(1, 'last', 'UNSTABLE');
  return world;
}

const replay = (world: World) => {
  const stream = world.streams.get(1)!;
  const documents = new Map(documentsOfGroup(stream).map((digest) => [digest, world.documents.get(digest)]));
  return replayGroup(stream, (digest) => documents.get(digest));
};

afterEach(() => jest.restoreAllMocks());

describe('replaying a group', () => {
  it('needs only its events and documents: switches, listeners, changed files and the clock were recorded', async () => {
    expect(replay(await history())).toEqual({ commands: 9, differences: [] });
  });

  it('catches a changed rule, at the command where it first matters', async () => {
    const world = await history();
    jest
      .spyOn(Situation.prototype, 'passed')
      .mockImplementation((job) => ['SUCCESS', 'UNSTABLE'].includes(job?.result ?? ''));
    expect(replay(world).differences).toMatchObject([
      {
        recorded: [{ type: 'BuildFinished', job: 'last' }, { type: 'RunFinished' }],
        replayed: [
          { type: 'BuildFinished', job: 'last' },
          { type: 'BuildQueued', job: 'never' },
        ],
      },
    ]);
  });

  it('catches a build that the rules did not start', async () => {
    const world = await history();
    const stream = world.streams.get(1)!;
    const queued = stream.find(({ data }) => data.type === 'BuildQueued')!;
    stream.push({ version: stream.length + 1, data: { ...queued.data, buildId: 99, job: 'never' } as never });
    expect(replay(world).differences).toHaveLength(1);
  });
});
