import { cronOf } from '@pawl/cnb-rules';
import type { Listening, Plan } from '@pawl/contracts';
import { InvalidCheckoutUrlError, parseCheckoutUrl, repositoryKey } from '@pawl/scm';
import { remoteJobsOf } from '@pawl/workflow-engine';

export function listeningOf(plan: Plan): Listening {
  return {
    remotes: remoteJobsOf(plan),
    subscriptions: (plan.subscribe?.scmUrls ?? []).flatMap(Object.entries<string[]>).flatMap(subscriptionOf),
    schedules: plan.jobs
      .flatMap(({ name, variants: [{ annotations }] }) => {
        const cron = annotations['screwdriver.cd/buildPeriodically'];
        return typeof cron === 'string' ? [{ job: name, cron }] : [];
      })
      .concat(crontabsOf(plan)),
  };
}

/** All pipelines of one `crontab:` event share a run. */
function crontabsOf({ jobs }: Plan): Listening['schedules'] {
  const schedules = jobs.flatMap(({ variants: [{ cnb }] }) => {
    const cron = cnb && cronOf(cnb.event);
    return cron ? [{ job: `${cnb.branch} ${cnb.event}`, cron, crontab: { event: cnb.event, branch: cnb.branch } }] : [];
  });
  return [...new Map(schedules.map((schedule) => [schedule.job, schedule])).values()];
}

function subscriptionOf([checkoutUrl, triggers]: [string, string[]]): Listening['subscriptions'] {
  try {
    // Some hosts offer their URLs with the user's name in them.
    const { url, branch } = parseCheckoutUrl(checkoutUrl.replace(/(?<=^https?:\/\/)[^/]*@/, ''));
    return [{ repository: repositoryKey(url) ?? url, url, ...(branch && { branch }), triggers }];
  } catch (error) {
    // No host will ever call about such a URL.
    if (error instanceof InvalidCheckoutUrlError) return [];
    throw error;
  }
}
