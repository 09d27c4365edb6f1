import { fold, specify } from '@pawl/decider';
import fc from 'fast-check';
import { template } from './template';
import {
  deprecate,
  moveTag,
  nextVersion,
  publishVersion,
  removeTag,
  removeTemplate,
  removeVersion,
  setTrust,
  transfer,
} from './template.decider';

const given = specify(template);
const node = { kind: 'job', name: 'platform/node' };
const facts = { ...node, id: 9, pipelineId: 1, digest: 'sha256:0', description: 'd', maintainer: 'm@example.com' };
const owner = { ...node, as: 1 };

const published = (version, more) => ({
  type: 'TemplateVersionPublished',
  ...facts,
  templateId: 4,
  version,
  trusted: false,
  ...more,
});
const tagged = (tag, to, from) => ({ type: 'TemplateTagMoved', ...node, id: 5, tag, from, to });
const untagged = (tag, from) => ({ type: 'TemplateTagRemoved', ...node, tag, from });
const versionRemoved = (version) => ({ type: 'TemplateVersionRemoved', ...node, version });
const trust = (version, trustedSince) => ({ type: 'TemplateTrustChanged', ...node, version, trustedSince });
const removed = { type: 'TemplateRemoved', ...node };
const publish = (requested, more) => ({ ...facts, requested, newTemplateId: () => 7, ...more });

describe('numbering a version', () => {
  it.each([
    [[], '1', '1.0.0'],
    [[], '1.3', '1.3.0'],
    [[], '01.03.05', '1.3.5'],
    [['1.3.0'], '1.3', '1.3.1'],
    [['1.3.0'], '1.3.5', '1.3.5'],
    [['1.3.5'], '1.3.5', '1.3.6'],
    [['1.3.5'], '1.3.2', '1.3.6'],
    [['1.10.0', '1.9.4', '2.0.0'], '1', '1.10.1'],
    [['1.10.0'], '1.1', '1.1.0'],
    [['1.0.9', '1.0.10'], '1.0', '1.0.11'],
    [[], '1000000000000000', undefined],
  ])('after %j, %s becomes %s', (history, requested, expected) => {
    const state = fold(
      template,
      history.map((version) => published(version)),
    );
    expect(nextVersion(requested, state)).toBe(expected);
  });

  it('never gives a number twice, whatever is published and removed', () => {
    const requested = fc.array(fc.nat(11), { minLength: 1, maxLength: 3 }).map((parts) => parts.join('.'));
    const step = fc.oneof({ arbitrary: requested, weight: 4 }, fc.nat(), fc.constant(null));
    fc.assert(
      fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
        const numbers = [];
        let state = template.initial;
        for (const each of steps) {
          const version = state.versions[each % state.versions.length]?.version ?? '0.0.0';
          const { events = [] } =
            typeof each === 'string'
              ? publishVersion(publish(each), state)
              : each === null
                ? removeTemplate(owner, state)
                : removeVersion({ ...owner, version }, state);
          if (typeof each === 'string') numbers.push(events[0].version);
          state = fold(template, events, state);
        }
        expect(new Set(numbers).size).toBe(numbers.length);
      }),
      { seed: 4 },
    );
  });
});

describe('ownership', () => {
  const history = [published('1.0.0'), tagged('stable', '1.0.0')];

  it('goes to the first pipeline that publishes', () =>
    given([])
      .when(publishVersion, publish('1.0'))
      .thenEvents(published('1.0.0', { templateId: 7 })));

  it.each([
    [publishVersion, publish('1.0', { pipelineId: 2 })],
    [moveTag, { tag: 'next', to: '1.0.0' }],
    [removeTag, { tag: 'stable' }],
    [removeVersion, { version: '1.0.0' }],
    [removeTemplate, {}],
    [deprecate, { message: 'old' }],
    [transfer, { to: 2 }],
  ])('keeps another pipeline from %p', (decide, command) =>
    given(history)
      .when(decide, { ...node, as: 2, ...command })
      .thenRefused('not-owner', { owner: 1 }),
  );

  it('outlasts the last version', () =>
    given([published('1.0.0'), versionRemoved('1.0.0')])
      .when(publishVersion, publish('1.0', { pipelineId: 2 }))
      .thenRefused('not-owner', { owner: 1 }));

  it('ends with the template, whose trust and numbers the next owner does not get', () =>
    given([published('1.0.0'), trust('1.0.0', '1.0.0'), removed])
      .when(publishVersion, publish('1.0', { pipelineId: 2 }))
      .thenEvents(published('1.0.1', { pipelineId: 2, templateId: 7 })));

  it('can be handed on', () => {
    const transferred = { type: 'TemplateTransferred', ...node, from: 1, to: 2 };
    given(history)
      .when(transfer, { ...node, as: 'admin', to: 2 })
      .thenEvents(transferred);
    given([...history, transferred])
      .when(publishVersion, publish('1.0'))
      .thenRefused('not-owner', { owner: 2 });
  });
});

describe('a tag', () => {
  const history = [published('1.0.0'), published('1.1.0'), tagged('stable', '1.0.0')];
  const move = (more) => ({ ...owner, tag: 'stable', to: '1.1.0', newTagId: () => 6, ...more });

  it('records where it pointed before', () =>
    given(history)
      .when(moveTag, move())
      .thenEvents(tagged('stable', '1.1.0', '1.0.0')));

  it('does not move twice for a retry', () =>
    given([...history, tagged('stable', '1.1.0', '1.0.0')])
      .when(moveTag, move({ expected: '1.0.0' }))
      .thenNothing());

  it.each(['0.9.0', null])('stays if the preview saw it at %s', (expected) =>
    given(history)
      .when(moveTag, move({ expected }))
      .thenRefused('tag-moved-meanwhile', { tag: 'stable', current: '1.0.0' }),
  );

  it('cannot point at a removed version', () =>
    given([...history, versionRemoved('1.1.0')])
      .when(moveTag, move())
      .thenRefused('version-not-published', { version: '1.1.0' }));

  it('goes with its version, and with its template', () => {
    const two = [...history, tagged('next', '1.1.0')];
    given(two)
      .when(removeVersion, { ...owner, version: '1.0.0' })
      .thenEvents(untagged('stable', '1.0.0'), versionRemoved('1.0.0'));
    given(two).when(removeTemplate, owner).thenEvents(untagged('stable', '1.0.0'), untagged('next', '1.1.0'), removed);
  });
});

describe('trust', () => {
  const history = [published('1.10.0'), published('1.9.0'), trust('1.10.0', '1.10.0')];

  it('starts at the highest version', () =>
    given(history.slice(0, 2))
      .when(setTrust, { ...node, trusted: true })
      .thenEvents(history[2]));

  it('passes to later versions, and keeps its start', () => {
    const next = published('2.0.0', { trusted: true });
    given(history).when(publishVersion, publish('2')).thenEvents(next);
    given([...history, next])
      .when(setTrust, { ...node, trusted: true })
      .thenNothing();
  });

  it('stops when it is withdrawn', () =>
    given([...history, trust('1.10.0')])
      .when(publishVersion, publish('2'))
      .thenEvents(published('2.0.0')));
});

describe('deprecation', () => {
  const deprecated = { type: 'TemplateDeprecationChanged', ...node, range: '1.1', message: 'use 2' };
  const history = [published('1.1.0'), published('1.10.0'), deprecated];

  it('covers only its range', () => {
    given(history)
      .when(deprecate, { ...owner, range: '1.1.0', message: 'use 2' })
      .thenNothing();
    given(history)
      .when(deprecate, { ...owner, range: '1.10' })
      .thenNothing();
    given(history)
      .when(deprecate, owner)
      .thenEvents({ type: 'TemplateDeprecationChanged', ...node });
  });

  it('needs a version to cover', () =>
    given(history)
      .when(deprecate, { ...owner, range: '3', message: 'old' })
      .thenRefused('version-not-published', { version: '3' }));
});
