import { Injectable } from '@nestjs/common';
import { oneLine, ReceiverError, truncate } from '@pawl/outbound';
import { defineSetting, Installation, Settings } from '@pawl/service-kit';
import * as z from 'zod';
import { LogTails } from '../../notices/log-tails';
import { headlineFor, type Occasion, subjectOf } from '../../notices/notice';
import { distinctTargets, emailSettingsOf } from '../job-settings';
import type { Draft, Parcel, Sender } from '../sender';
import { emailBody } from './email-body';

export const smtpUrl = defineSetting(
  'PAWL_SMTP_URL',
  z.url({ protocol: /^smtps?$/ }).optional(),
  'It is the mail server, such as smtps://user:password@host:465.',
);
export const mailFrom = defineSetting(
  'PAWL_MAIL_FROM',
  z.string().includes('@').default('pawl@localhost'),
  'It is the sender of mail.',
);

const RECEIVER = 'email';
const TIMEOUTS = { connectionTimeout: 15_000, greetingTimeout: 15_000, socketTimeout: 30_000 };
const ONE_ADDRESS = /^[^\p{Cc}\s@<>,;"]+@[^\p{Cc}\s@<>,;"]+$/u;

/** Each address gets a delivery of its own, so that one bad address neither hides nor repeats the others'. */
@Injectable()
export class EmailSender implements Sender<object> {
  readonly channel = 'email';
  readonly receivers: string[];

  constructor(
    private readonly installation: Installation,
    private readonly settings: Settings,
    private readonly logTails: LogTails,
  ) {
    this.receivers = settings.get(smtpUrl) ? [RECEIVER] : [];
  }

  draft({ notice, settings }: Occasion): Draft<object>[] {
    const wanted = emailSettingsOf(settings);
    const headline = wanted && headlineFor(notice, wanted.statuses);
    if (!headline) return [];
    const subject = subjectOf(notice, headline);
    return distinctTargets(wanted.addresses).map((target) => ({ receiver: RECEIVER, target, subject, details: {} }));
  }

  async send({ key, target, subject, notice }: Parcel<object>): Promise<undefined> {
    if (!ONE_ADDRESS.test(target)) throw new ReceiverError('This is not an e-mail address', false);
    const body = emailBody(subject, notice, await this.logTails.of(notice));
    const { createTransport } = await import('nodemailer');
    try {
      await createTransport({ ...TIMEOUTS, url: this.settings.get(smtpUrl) }).sendMail({
        from: this.settings.get(mailFrom),
        to: { name: '', address: target },
        subject,
        messageId: `<${key}@${new URL(this.installation.publicUrl()).hostname}>`,
        headers: { 'Auto-Submitted': 'auto-generated' },
        ...body,
      });
    } catch (error) {
      // In SMTP, 5xx is for good and 4xx for now.
      const { message, responseCode = 0 } = error as Error & { responseCode?: number };
      throw new ReceiverError(truncate(oneLine(message), 300), responseCode < 500);
    }
  }
}
