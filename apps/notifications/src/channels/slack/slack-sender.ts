import { Injectable } from '@nestjs/common';
import { errorOf, jsonSetting, ReceiverError, sendHttp, truncate } from '@pawl/outbound';
import { defineSetting, Settings } from '@pawl/service-kit';
import * as z from 'zod';
import { LogTails } from '../../notices/log-tails';
import { headlineFor, jobLabel, type Occasion, subjectOf, textOf, valueAt } from '../../notices/notice';
import { distinctTargets, slackSettingsOf } from '../job-settings';
import type { Draft, Parcel, Sender } from '../sender';
import { MAX_SECTION, type SlackDetails, slackMessage } from './slack-message';

const token = z.string().regex(/^[\x21-\x7e]+$/, 'it must be one word');

export const slackToken = defineSetting(
  'PAWL_SLACK_TOKEN',
  token.optional(),
  'It is the token of a Slack bot with the scope chat:write.',
);
export const slackWorkspaces = defineSetting(
  'PAWL_SLACK_WORKSPACES',
  jsonSetting(z.record(z.string().regex(/^[\w.-]+$/), token), '{}'),
  'It gives the tokens of further workspaces as JSON, such as {"partners":"xoxb-..."}.',
);
export const slackApiUrl = defineSetting(
  'PAWL_SLACK_API_URL',
  z.url({ protocol: /^https?$/ }).default('https://slack.com/api'),
  "It is the address of Slack's Web API.",
);

const DEFAULT_WORKSPACE = 'default';
const TEMPORARY_ERRORS = [
  'ratelimited',
  'rate_limited',
  'internal_error',
  'fatal_error',
  'service_unavailable',
  'request_timeout',
  'team_added_to_org',
];
const ADVICE = new Map([
  ['not_in_channel', 'invite the bot to the channel'],
  ['channel_not_found', 'check the name, and invite the bot if the channel is private'],
]);

const answer = z.object({ ok: z.boolean(), error: z.string().max(200).default('no reason') });

@Injectable()
export class SlackSender implements Sender<SlackDetails> {
  readonly channel = 'slack';
  readonly receivers: string[];
  private readonly tokens: Map<string, string>;

  constructor(
    private readonly settings: Settings,
    private readonly logTails: LogTails,
  ) {
    const main = settings.get(slackToken);
    const workspaces = { ...settings.get(slackWorkspaces), ...(main && { [DEFAULT_WORKSPACE]: main }) };
    this.tokens = new Map(Object.entries(workspaces).map(([name, each]) => [`slack/${name}`, each]));
    this.receivers = [...this.tokens.keys()];
  }

  draft({ notice, settings, meta }: Occasion): Draft<SlackDetails>[] {
    const wanted = slackSettingsOf(settings);
    const headline = wanted && headlineFor(notice, wanted.statuses);
    if (!headline || !notice.build) return [];

    // A stranger's pull request neither picks channels nor mentions people.
    const keys = notice.run.pullRequest?.fromFork ? undefined : valueAt(meta, 'notification', 'slack');
    const names = [jobLabel({ ...notice, build: { ...notice.build, variant: undefined } }), notice.build.job];
    const ofJob = (key: string): string | undefined =>
      names.map((name) => textOf(valueAt(keys, name, key))).find(Boolean);
    const { success, failure, default: otherwise, unfurl_links: unfurlLinks = false } = wanted.message;
    const configured = notice.status === 'SUCCESS' ? success : notice.status === 'FAILURE' ? failure : undefined;
    const markup = ofJob('message') ?? textOf(valueAt(keys, 'message')) ?? configured ?? otherwise;
    const minimized = (ofJob('minimized') ?? String(wanted.minimized)) === 'true';

    return distinctTargets(ofJob('channels')?.split(',') ?? wanted.channels).map((target) => {
      const [, workspace = DEFAULT_WORKSPACE, channel = ''] = /^(?:([^:]*):)?(.*)$/s.exec(target) ?? [];
      return {
        receiver: `slack/${workspace}`,
        target,
        subject: subjectOf(notice, headline),
        details: { channel, headline, minimized, markup: markup && truncate(markup, MAX_SECTION), unfurlLinks },
      };
    });
  }

  async send({ receiver, subject, notice, details, signal }: Parcel<SlackDetails>): Promise<undefined> {
    const logTail = details.minimized ? [] : await this.logTails.of(notice);
    const reply = await sendHttp(`${this.settings.get(slackApiUrl).replace(/\/+$/, '')}/chat.postMessage`, {
      method: 'POST',
      headers: { authorization: `Bearer ${this.tokens.get(receiver)}` },
      body: JSON.stringify(slackMessage(subject, notice, details, logTail)),
      signal,
    });
    if (!reply.ok) throw errorOf(reply);
    // Slack refuses with a 200.
    const { ok, error } = answer.safeParse(reply.json).data ?? { ok: false, error: 'an answer that is not JSON' };
    if (ok) return;
    const advice = ADVICE.has(error) ? `: ${ADVICE.get(error)}` : '';
    throw new ReceiverError(
      `Slack answered ${error}${advice}`,
      TEMPORARY_ERRORS.includes(error),
      errorOf(reply).retryAfterMs,
    );
  }
}
