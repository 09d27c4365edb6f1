import { fromMessage, toMessage } from './cloud-event';

const event = {
  id: 'e1',
  type: 'RunRequested',
  schemaVersion: 1,
  stream: 'run-group:7',
  version: 2,
  time: '2026-01-02T03:04:05.000Z',
  actor: 'user:admin',
  correlationId: 'c1',
  data: JSON.parse('{"z":1,"type":"RunRequested","__proto__":{"a":null}}'),
  position: 2 ** 40,
  hash: 'ab',
};

it('writes a structured CloudEvent that is keyed by its stream', () => {
  const { key, value, headers } = toMessage('workflow', event);
  expect([key, headers['content-type']]).toEqual(['run-group:7', 'application/cloudevents+json; charset=UTF-8']);
  expect(JSON.parse(value)).toMatchObject({
    specversion: '1.0',
    id: 'e1',
    source: '/pawl/workflow',
    type: 'pawl.workflow.RunRequested',
  });
  expect(Object.keys(JSON.parse(value)).filter((name) => !/^[a-z0-9]{1,20}$/.test(name))).toEqual([]);
});

it('reads back every byte that the hash covers', () => {
  expect(JSON.stringify(fromMessage(toMessage('workflow', event).value))).toBe(JSON.stringify(event));
  expect(fromMessage(toMessage('workflow', { ...event, causationId: 'e0' }).value).causationId).toBe('e0');
});

it.each(['', 'text', 'null', '{"specversion":"1.0"}'])('passes over the foreign message %j', (value) => {
  expect(fromMessage(value)).toBeUndefined();
});
