import { Controller } from '@nestjs/common';
import { type BuildFinished, type SealedEvent, workflowCalls } from '@pawl/contracts';
import { defineTimer, Timers } from '@pawl/event-store';
import { defineSetting, Installation, OnEvent, Peers, Settings } from '@pawl/service-kit';
import * as z from 'zod';

export const smtpUrl = defineSetting(
  'PAWL_SMTP_URL',
  z.url({ protocol: /^smtps?$/ }).optional(),
  'It is the mail server, such as smtps://user:password@host:465.',
);
export const mailFrom = defineSetting(
  'PAWL_MAIL_FROM',
  z.string().default('pawl@localhost'),
  'It is the sender of mail.',
);

const mailTimer = defineTimer<BuildFinished>('mail');
const recipients = z.union([
  z.string(),
  z.array(z.string()),
  z.object({ addresses: z.array(z.string()) }).transform(({ addresses }) => addresses),
]);

@Controller()
export class EmailController {
  constructor(
    private readonly installation: Installation,
    private readonly settings: Settings,
    private readonly timers: Timers,
    private readonly peers: Peers,
  ) {
    timers.handle(mailTimer, (finished) => this.send(finished));
  }

  @OnEvent('workflow', 'BuildFinished')
  async onBuildFinished({ data }: SealedEvent<BuildFinished>): Promise<void> {
    if (data.status === 'FAILURE' && this.settings.get(smtpUrl)) await this.timers.set(mailTimer, data.buildId, data);
  }

  private async send({ buildId, pipelineId, job, message = '' }: BuildFinished): Promise<void> {
    const { variant, pipelineName } = await this.peers.call(workflowCalls.describeBuild, { buildId });
    const to = recipients.safeParse(variant.settings['email']).data;
    if (!to) return;
    const { createTransport } = await import('nodemailer');
    await createTransport(this.settings.get(smtpUrl)).sendMail({
      from: this.settings.get(mailFrom),
      to,
      subject: `FAILURE: ${pipelineName} ${job}, build ${buildId}`,
      text: `${message}\n\n${this.installation.publicUrl()}/pipelines/${pipelineId}/builds/${buildId}\n`,
    });
  }
}
