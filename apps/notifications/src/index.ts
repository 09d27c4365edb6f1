import { Module } from '@nestjs/common';
import { gitHosts } from '@pawl/git-hosts';
import type { ServiceDefinition } from '@pawl/service-kit';
import { Channels } from './channels/channels';
import { EmailSender, mailFrom, smtpUrl } from './channels/email/email-sender';
import { CommentSender } from './channels/git-host/comment-sender';
import { StatusSender } from './channels/git-host/status-sender';
import { slackApiUrl, SlackSender, slackToken, slackWorkspaces } from './channels/slack/slack-sender';
import { notifyWebhooks, WebhookSender } from './channels/webhook/webhook-sender';
import { Courier, retrySeconds } from './deliveries/courier';
import { Deliveries } from './deliveries/deliveries';
import { DeliveriesController } from './deliveries/deliveries.controller';
import { deliveriesView } from './deliveries/deliveries.view';
import { AnnouncerController } from './notices/announcer.controller';
import { LogTails } from './notices/log-tails';
import { rejectedCommitsView } from './notices/rejected-commits.view';

@Module({
  controllers: [AnnouncerController, DeliveriesController],
  providers: [
    Channels,
    CommentSender,
    Courier,
    Deliveries,
    EmailSender,
    LogTails,
    SlackSender,
    StatusSender,
    WebhookSender,
  ],
})
class NotificationsModule {}

export const notificationsService: ServiceDefinition = {
  name: 'notifications',
  module: NotificationsModule,
  views: [deliveriesView, rejectedCommitsView],
  counters: ['delivery'],
  settings: [gitHosts, mailFrom, notifyWebhooks, retrySeconds, slackApiUrl, slackToken, slackWorkspaces, smtpUrl],
};
