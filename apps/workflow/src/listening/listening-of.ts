import type { Listening, Plan } from '@pawl/contracts';
import { InvalidCheckoutUrlError, parseCheckoutUrl, repositoryKey } from '@pawl/scm';
import { remoteJobsOf } from '@pawl/workflow-engine';

export function listeningOf(plan: Plan): Listening {
  return {
    remotes: remoteJobsOf(plan),
    subscriptions: (plan.subscribe?.scmUrls ?? []).flatMap(Object.entries<string[]>).flatMap(subscriptionOf),
    schedules: plan.jobs.flatMap(({ name, variants: [{ annotations }] }) => {
      const cron = annotations['screwdriver.cd/buildPeriodically'];
      return typeof cron === 'string' ? [{ job: name, cron }] : [];
    }),
  };
}

function subscriptionOf([checkoutUrl, triggers]: [string, string[]]): Listening['subscriptions'] {
  try {
    const { url, branch } = parseCheckoutUrl(checkoutUrl);
    return [{ repository: repositoryKey(url) ?? url, url, ...(branch && { branch }), triggers }];
  } catch (error) {
    // No host will ever call about such a URL.
    if (error instanceof InvalidCheckoutUrlError) return [];
    throw error;
  }
}
