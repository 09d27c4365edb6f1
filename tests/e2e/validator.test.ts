import { validatorApi } from '@pawl/contracts';
import { startPawl, type TestPawl } from '@pawl/testing';

let pawl: TestPawl;
beforeAll(async () => {
  pawl = await startPawl({ executor: 'none' });
});
afterAll(() => pawl.server.stop());

it('explains a pipeline only when asked', async () => {
  const yaml = 'shared: {image: a, steps: [ls]}\njobs:\n  main: {image: b}\n';
  expect(await pawl.api.call(validatorApi.pipeline, { body: { yaml } })).not.toHaveProperty('explanation');
  expect(await pawl.api.call(validatorApi.pipeline, { body: { yaml, explain: true } })).toMatchObject({
    jobs: { main: [{ image: 'b' }] },
    explanation: [
      {
        name: 'main',
        values: [{ field: 'image', origin: { line: 3 }, overrode: [{ value: 'a' }] }, { field: 'steps' }],
      },
    ],
  });
});

it('answers a broken pipeline or template with its diagnostics', async () => {
  expect(await pawl.api.call(validatorApi.pipeline, { body: { yaml: 'jobs: [' } })).toMatchObject({
    errors: [expect.stringContaining('screwdriver.yaml:1:7')],
    diagnostics: [{ code: 'yaml-syntax' }],
  });
  const yaml = "name: t\nversion: '1'\ndescription: d\nconfig: {template: no/such@1}";
  // As in Screwdriver, a missing parent is a 400.
  await expect(pawl.api.call(validatorApi.jobTemplate, { body: { yaml } })).rejects.toMatchObject({
    statusCode: 400,
    data: { errors: [{ path: ['maintainer'] }, { path: ['config', 'template'] }] },
  });
});

it('serves the JSON Schemas to an editor that has not signed in', async () => {
  const get = (kind: string) => fetch(`${pawl.server.url}/v4/validator/schemas/${kind}`);
  expect(await (await get('pipeline.json')).json()).toHaveProperty('properties.jobs');
  expect((await get('other')).status).toBe(404);
});
