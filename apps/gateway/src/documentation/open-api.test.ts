import SwaggerParser from '@apidevtools/swagger-parser';
import { allEndpoints } from '@pawl/contracts';
import * as z from 'zod';
import { openApiDocument } from './open-api';

const asServed = (endpoints) => JSON.parse(JSON.stringify(openApiDocument(endpoints, '1.0.0')));

it('is valid OpenAPI, with one operation for every route', async () => {
  const document = asServed(allEndpoints);
  const ids = Object.values(document.paths).flatMap((path) =>
    Object.values(path).map(({ operationId }) => operationId),
  );
  const routes = allEndpoints.flatMap(({ method, path, aliases = [] }) =>
    [path, ...aliases].map((each) => method + each),
  );
  expect(new Set(ids).size).toBe(new Set(routes).size);
  await SwaggerParser.validate(document, { resolve: { external: false } });
});

it("describes a route's parameters, body and answer", () => {
  const { paths } = asServed(allEndpoints);
  expect(paths['/v4/templates/{name}/tags/{tag}'].put).toMatchObject({
    security: [{ bearer: [] }],
    parameters: [
      { name: 'name', in: 'path' },
      { name: 'tag', schema: { pattern: expect.any(String) } },
    ],
    requestBody: { content: { 'application/json': { schema: { required: ['version'] } } } },
    responses: { 200: { content: { 'application/json': { schema: { properties: { tag: { type: 'string' } } } } } } },
  });
  expect(paths['/v4/templates'].get.parameters.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['search', 'asOf']),
  );
});

it('keeps the references of a recursive schema whole', async () => {
  const endpoint = {
    service: 'gateway',
    method: 'PUT',
    path: '/v4/tree',
    summary: 's',
    allow: ['user'],
    body: z.object({ tree: z.json() }),
  };
  const { paths } = await SwaggerParser.validate(asServed([endpoint]), { resolve: { external: false } });
  expect(paths['/v4/tree'].put.requestBody.content['application/json'].schema.properties.tree.anyOf).toContainEqual({
    type: 'string',
  });
});
