import { Module } from '@nestjs/common';
import type { ServiceDefinition } from '@pawl/service-kit';
import { EmailController, mailFrom, smtpUrl } from './email/email.controller';

@Module({ controllers: [EmailController] })
class NotificationsModule {}

export const notificationsService: ServiceDefinition = {
  name: 'notifications',
  module: NotificationsModule,
  settings: [smtpUrl, mailFrom],
};
