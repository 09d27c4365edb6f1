import { Injectable } from '@nestjs/common';
import type { Channel } from '@pawl/contracts';
import type { Occasion } from '../notices/notice';
import { EmailSender } from './email/email-sender';
import { CommentSender } from './git-host/comment-sender';
import { StatusSender } from './git-host/status-sender';
import type { Draft, Sender } from './sender';
import { SlackSender } from './slack/slack-sender';
import { WebhookSender } from './webhook/webhook-sender';

export type ChannelDraft = Draft<unknown> & { channel: Channel };

@Injectable()
export class Channels {
  readonly receivers: ReadonlySet<string>;
  private readonly senders: Record<Channel, Sender>;

  constructor(
    email: EmailSender,
    slack: SlackSender,
    webhook: WebhookSender,
    status: StatusSender,
    comment: CommentSender,
  ) {
    this.senders = { email, slack, webhook, 'commit-status': status, comment };
    this.receivers = new Set(Object.values(this.senders).flatMap(({ receivers }) => receivers));
  }

  get anyConfigured(): boolean {
    return this.receivers.size > 0;
  }

  draftsFor(occasion: Occasion): ChannelDraft[] {
    return Object.values(this.senders).flatMap((sender) =>
      sender.draft(occasion).map((draft) => ({ ...draft, channel: sender.channel })),
    );
  }

  of(channel: Channel): Sender {
    return this.senders[channel];
  }
}
