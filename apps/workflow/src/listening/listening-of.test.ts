import { listeningOf } from './listening-of';

it("subscribes to a URL that has a user's name, without the name", () => {
  const subscribe = { scmUrls: [{ 'https://ci@git.example/team/app.git#main': ['~commit'] }] };
  expect(listeningOf({ jobs: [], graph: { edges: [] }, subscribe }).subscriptions).toEqual([
    {
      repository: 'git.example/team/app',
      url: 'https://git.example/team/app.git',
      branch: 'main',
      triggers: ['~commit'],
    },
  ]);
});
