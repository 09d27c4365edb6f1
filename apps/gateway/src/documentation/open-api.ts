import { type Endpoint, supportsAsOf } from '@pawl/contracts';
import { STATUS_CODES } from 'node:http';
import * as z from 'zod';

interface JsonSchema {
  properties?: Record<string, JsonSchema>;
  required?: string[];
  description?: string;
  $defs?: Record<string, unknown>;
}

const AS_OF = {
  name: 'asOf',
  in: 'query',
  description: 'Answer as at this time',
  schema: { type: 'string', format: 'date-time' },
};

const ERROR = {
  type: 'object',
  required: ['statusCode', 'error', 'message'],
  properties: { statusCode: { type: 'integer' }, error: { type: 'string' }, message: { type: 'string' }, data: {} },
};

const json = (schema: unknown): object => ({ content: { 'application/json': { schema } } });

/** Converts schemas, and collects the recursive ones, which OpenAPI wants in one place. */
class Schemas {
  readonly components: Record<string, unknown> = { Error: ERROR };

  of(schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
    const text = JSON.stringify({ ...z.toJSONSchema(schema, { io, unrepresentable: 'any' }), $schema: undefined });
    if (!text.includes('"$ref":"#')) return JSON.parse(text) as JsonSchema;
    const name = `Recursive${Object.keys(this.components).length}`;
    const moved = JSON.parse(text.replaceAll('"$ref":"#', `"$ref":"#/components/schemas/${name}`)) as JsonSchema;
    this.components[name] = moved;
    return { ...moved, $defs: undefined };
  }
}

function operationOf(endpoint: Endpoint, path: string, schemas: Schemas): object {
  const { method, summary, allow, params, query, body, response, status = 200 } = endpoint;
  const inPath = params && schemas.of(params, 'input').properties;
  const { properties: inQuery = {}, required = [] } = query ? schemas.of(query, 'input') : {};
  const isPublic = allow.includes('public');
  return {
    operationId: `${method.toLowerCase()}${path.replace(/\W+/g, '_').replace(/_$/, '')}`,
    tags: [/^(?:\/v\d+)?\/([\w-]*)/.exec(path)?.[1]],
    summary,
    description: isPublic ? 'Needs no token.' : `Needs a token of one of these kinds: ${allow.join(', ')}.`,
    security: isPublic ? [] : [{ bearer: [] }],
    parameters: [
      ...[...path.matchAll(/\{(\w+)\}/g)].map(([, name = '']) => ({
        name,
        in: 'path',
        required: true,
        schema: inPath?.[name] ?? { type: 'string' },
      })),
      ...Object.entries(inQuery).map(([name, schema]) => ({
        name,
        in: 'query',
        required: required.includes(name),
        schema,
      })),
      ...(supportsAsOf(endpoint) ? [AS_OF] : []),
    ],
    requestBody: body && json(schemas.of(body, 'input')),
    responses: {
      [status]: { description: STATUS_CODES[status], ...(response && json(schemas.of(response, 'output'))) },
      default: { description: 'An error', ...json({ $ref: '#/components/schemas/Error' }) },
    },
  };
}

export function openApiDocument(endpoints: readonly Endpoint[], version: string): object {
  const schemas = new Schemas();
  const paths: Record<string, Record<string, object>> = {};
  for (const endpoint of endpoints) {
    for (const spelling of [endpoint.path, ...(endpoint.aliases ?? [])]) {
      const path = spelling.replace(/:(\w+)/g, '{$1}').replace(/\*$/, '{path}');
      (paths[path] ??= {})[endpoint.method.toLowerCase()] = operationOf(endpoint, path, schemas);
    }
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'Pawl',
      version,
      description: "Screwdriver's API, and Pawl's own routes. An “event” here is a run.",
    },
    paths,
    components: {
      schemas: schemas.components,
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer', description: 'An API token or a JWT' } },
    },
  };
}
