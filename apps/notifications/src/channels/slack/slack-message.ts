import { truncate } from '@pawl/outbound';
import { explanationOf, type Headline, jobLabel, type Notice } from '../../notices/notice';

// Slack refuses a section with more.
export const MAX_SECTION = 3000;
const MAX_COMMIT_MESSAGE = 150;

const EMOJI: Partial<Record<Headline, string>> = {
  SUCCESS: 'white_check_mark',
  FIXED: 'white_check_mark',
  FAILURE: 'x',
  ABORTED: 'no_entry_sign',
  UNSTABLE: 'warning',
  RUNNING: 'arrow_forward',
  COLLAPSED: 'fast_forward',
};

export interface SlackDetails {
  channel: string;
  headline: Headline;
  minimized: boolean;
  /** The job's own words. They are Slack markup on purpose, so that they can mention people. */
  markup?: string;
  unfurlLinks: boolean;
}

const escape = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
const literal = (text: string, style?: object): object => ({ type: 'text', text, style });

/** The body for `chat.postMessage`. Names, commit messages and logs go into rich text, which Slack does not parse. */
export function slackMessage(subject: string, notice: Notice, details: SlackDetails, logTail: string[]): object {
  const { channel, headline, minimized, markup, unfurlLinks } = details;
  const { pipelineName, commit, causeMessage } = notice.run;
  const lines = minimized
    ? []
    : [
        explanationOf(notice),
        commit && `${commit.sha.slice(0, 8)} ${truncate(commit.message.split('\n')[0] ?? '', MAX_COMMIT_MESSAGE)}`,
        causeMessage,
      ];
  const section = [
    { type: 'emoji', name: EMOJI[headline] ?? 'hourglass' },
    literal(` ${headline} `, { bold: true }),
    { type: 'link', url: notice.url, text: `${pipelineName} ${jobLabel(notice)} #${notice.build?.buildId}` },
    ...lines.flatMap((line) => (line ? [literal(`\n${truncate(line, 500)}`)] : [])),
  ];
  const log = minimized ? '' : lastLinesWithin(logTail, MAX_SECTION);
  const richText = [
    { type: 'rich_text_section', elements: section },
    ...(log.trim() ? [{ type: 'rich_text_preformatted', elements: [literal(log)] }] : []),
  ];
  return {
    channel,
    text: escape(subject),
    mrkdwn: false,
    unfurl_links: unfurlLinks,
    unfurl_media: unfurlLinks,
    blocks: [
      { type: 'rich_text', elements: richText },
      ...(markup?.trim() ? [{ type: 'section', text: { type: 'mrkdwn', text: markup } }] : []),
    ],
  };
}

function lastLinesWithin(lines: string[], limit: number): string {
  const text = lines.join('\n');
  return text.length <= limit ? text : lastLinesWithin(lines.slice(1), limit);
}
