import { Injectable } from '@nestjs/common';
import { gitHosts } from '@pawl/git-hosts';
import { Settings } from '@pawl/service-kit';
import { jobLabel, type Occasion, subjectOf, textOf, valueAt } from '../../notices/notice';
import type { Draft, Parcel, Sender } from '../sender';
import { GitHostSender } from './git-host-sender';

const MAX_SPLIT_COMMENTS = 10;

interface Comment {
  number: number;
  markdown: string;
}

const asText = (text: string): string => text.replace(/\s+/g, ' ').replace(/[!-/:-@[-`{-~]/g, '\\$&');

/** Writes `meta.summary` on the pull request. A job's later builds edit its comment. */
@Injectable()
export class CommentSender extends GitHostSender implements Sender<Comment> {
  readonly channel = 'comment';

  constructor(settings: Settings) {
    super(settings.get(gitHosts));
  }

  draft({ notice, meta }: Occasion): Draft<Comment>[] {
    const { pipelineId, pullRequest, commit } = notice.run;
    const summary = valueAt(meta, 'meta', 'summary');
    const place = this.placeOf(notice);
    if (!place || !pullRequest || summary === undefined || summary === null) return [];

    // The values are Markdown on purpose; the names are text.
    const entries =
      typeof summary === 'object'
        ? Object.entries(summary).map(([key, value]) => ({ key, text: `**${asText(key)}**\n\n${textOf(value) ?? ''}` }))
        : [{ key: '', text: textOf(summary) ?? '' }];
    const split = !['false', '', undefined].includes(textOf(valueAt(meta, 'meta', 'splitComments')));
    const whole = entries.length > 0 ? [{ key: '', text: entries.map(({ text }) => text).join('\n\n') }] : [];
    const heading = `### [${asText(jobLabel(notice))}](${notice.url}): ${notice.status} on ${commit?.sha.slice(0, 8)}`;
    return (split ? entries.slice(0, MAX_SPLIT_COMMENTS) : whole).map(({ key, text }) => ({
      receiver: place.receiver,
      target: `PR-${pullRequest.number}`,
      subject: subjectOf(notice),
      topic: `comment ${pipelineId} ${jobLabel(notice)} ${key.slice(0, 200)}`,
      details: { number: pullRequest.number, markdown: `${heading}\n\n${text}` },
    }));
  }

  send(parcel: Parcel<Comment>): Promise<string> {
    return this.apiFor(parcel).putComment(parcel.details.number, parcel.details.markdown, parcel.receipt);
  }
}
