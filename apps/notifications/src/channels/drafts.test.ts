import { Settings } from '@pawl/service-kit';
import { emailBody } from './email/email-body';
import { EmailSender } from './email/email-sender';
import { CommentSender } from './git-host/comment-sender';
import { StatusSender } from './git-host/status-sender';
import { slackMessage } from './slack/slack-message';
import { SlackSender } from './slack/slack-sender';

const settings = new Settings({ PAWL_GIT_HOSTS: '[{"kind":"github","url":"https://git.test","token":"t"}]' });
const HOSTILE = '<!channel> <img src=x> *a*';

const noticeOf = (status, { pullRequest, ...build } = {}) => ({
  status,
  url: 'http://pawl.test/pipelines/1/builds/5',
  build: { buildId: 5, job: 'main', followsFailure: false, failedStep: { name: 'test', code: 2 }, ...build },
  run: {
    runId: 3,
    pipelineId: 1,
    pipelineName: 'org/app',
    repository: { url: 'https://git.test/org/app.git', branch: 'main' },
    commit: { sha: 'a'.repeat(40), message: HOSTILE, author: { name: HOSTILE } },
    causeMessage: HOSTILE,
    pullRequest,
  },
});

describe('e-mail', () => {
  const drafts = (email, status, build) =>
    new EmailSender(undefined, settings)
      .draft({ notice: noticeOf(status, build), settings: { email }, meta: {} })
      .map(({ target, subject }) => `${target} ${subject.split(':')[0]}`);

  it.each([
    ['a@x.test', 'FAILURE', {}, ['a@x.test FAILURE']],
    [['a@x.test', 'b@x.test', 'a@x.test'], 'FAILURE', {}, ['a@x.test FAILURE', 'b@x.test FAILURE']],
    ['a@x.test', 'SUCCESS', {}, []],
    ['a@x.test', 'SUCCESS', { followsFailure: true }, ['a@x.test FIXED']],
    ['a@x.test', 'RUNNING', { followsFailure: true }, []],
    [{ addresses: ['a@x.test'], statuses: ['SUCCESS'] }, 'SUCCESS', { followsFailure: true }, ['a@x.test SUCCESS']],
    [{ addresses: ['a@x.test'], statuses: ['SUCCESS'] }, 'FAILURE', {}, []],
    [{ addresses: ['a@x.test'], statuses: [] }, 'FAILURE', {}, []],
    [{ statuses: ['FAILURE'] }, 'FAILURE', {}, []],
    [undefined, 'FAILURE', {}, []],
  ])('%j on %s %j', (email, status, build, expected) => expect(drafts(email, status, build)).toEqual(expected));

  it("keeps users' text out of the HTML", () => {
    const { html, text } = emailBody(HOSTILE, { ...noticeOf('FAILURE'), message: HOSTILE }, [HOSTILE]);
    expect(html).not.toMatch(/<img|<!channel/);
    expect(html).toContain('&lt;img src=x&gt;');
    expect(text).toContain('Step "test" ended with code 2.');
  });
});

describe('Slack', () => {
  const drafts = (slack, keys, build) =>
    new SlackSender(settings).draft({
      notice: noticeOf('FAILURE', build),
      settings: { slack },
      meta: { notification: { slack: keys } },
    });
  const keys = { message: 'general', main: { message: '<@U1>', channels: 'one, partners:two', minimized: true } };

  it('finds the workspace of each channel', () => {
    expect(drafts(['builds', 'partners:#builds']).map(({ receiver, details }) => [receiver, details.channel])).toEqual([
      ['slack/default', 'builds'],
      ['slack/partners', '#builds'],
    ]);
  });

  it("takes a job's keys before the general ones, and those before the file's", () => {
    const slack = { channels: ['builds'], message: { default: 'any', failure: 'red' } };
    expect(drafts(slack, keys).map(({ details }) => details)).toMatchObject([
      { channel: 'one', markup: '<@U1>', minimized: true },
      { channel: 'two' },
    ]);
    expect(drafts(slack, keys, { job: 'other' })).toMatchObject([
      { details: { channel: 'builds', markup: 'general', minimized: false } },
    ]);
    expect(drafts(slack)[0].details.markup).toBe('red');
  });

  it('takes no keys without a setting, nor from a fork', () => {
    expect(drafts(undefined, keys)).toEqual([]);
    expect(drafts('builds', keys, { pullRequest: { number: 7, fromFork: true } })).toMatchObject([
      { details: { channel: 'builds', markup: undefined } },
    ]);
  });

  it("puts users' text where Slack parses nothing, and keeps the end of a long log", () => {
    const log = Array.from({ length: 20 }, (_, n) => `${n} ${'x'.repeat(290)}`);
    const { text, blocks } = slackMessage(HOSTILE, noticeOf('FAILURE'), { headline: 'FAILURE' }, [...log, HOSTILE]);
    expect([text.includes('<'), blocks.map(({ type }) => type)]).toEqual([false, ['rich_text']]);
    const shown = blocks[0].elements[1].elements[0].text;
    expect([shown.length <= 3000, shown.endsWith(HOSTILE)]).toEqual([true, true]);
  });
});

describe('a pull request', () => {
  const notice = noticeOf('SUCCESS', {
    pullRequest: { number: 7, sourceBranch: 'topic', fromFork: false },
    variant: 2,
  });

  it('gets a status for the job and for each check, and a broken check fails', () => {
    const status = {
      lint: '{"status":"FAILURE","message":"9 issues","url":"https://lint.test"}',
      cover: { url: 'javascript:x' },
      odd: '{',
    };
    const details = new StatusSender(settings)
      .draft({ notice, meta: { meta: { status } } })
      .map((draft) => draft.details);
    expect(details.map(({ context, state, url, ref }) => [context, state, url, ref])).toEqual([
      ['Pawl/1/PR:main (2)', 'success', notice.url, 'topic'],
      ['Pawl/1/PR:main (2)/lint', 'failure', 'https://lint.test', 'topic'],
      ['Pawl/1/PR:main (2)/cover', 'success', notice.url, 'topic'],
      ['Pawl/1/PR:main (2)/odd', 'failure', notice.url, 'topic'],
    ]);
  });

  it('gets one comment, or one for each key', () => {
    const comments = (meta) =>
      new CommentSender(settings)
        .draft({ notice, meta: { meta } })
        .map(({ details }) => details.markdown.split('\n\n').slice(1).join('|'));
    const summary = { a_b: '**up**', n: 15 };
    expect(comments({ summary })).toEqual(['**a\\_b**|**up**|**n**|15']);
    expect(comments({ summary, splitComments: 'split' })).toEqual(['**a\\_b**|**up**', '**n**|15']);
    expect([comments({}), comments({ summary: {} }), comments({ summary: 'plain' })]).toEqual([[], [], ['plain']]);
  });
});

it('cuts a long message between characters, for Slack and for a status', () => {
  const message = '🎉'.repeat(2000);
  const occasion = {
    notice: noticeOf('FAILURE'),
    settings: { slack: 'builds' },
    meta: { notification: { slack: { message: `x${message}` } }, meta: { status: { lint: { message } } } },
  };

  expect(new SlackSender(settings).draft(occasion)[0].details.markup).toBe(`x${'🎉'.repeat(1499)}…`);
  expect(new StatusSender(settings).draft(occasion)[1].details.description).toBe(`${'🎉'.repeat(127)}…`);
});
