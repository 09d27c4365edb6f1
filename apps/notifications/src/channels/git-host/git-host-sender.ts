import { apiOf, type GitHost, type HostApi, locate } from '@pawl/git-hosts';
import { ReceiverError } from '@pawl/outbound';
import type { Notice } from '../../notices/notice';
import type { Parcel } from '../sender';

/** Each token has a rate limit of its own, so each entry of the setting is a receiver. */
const receiverOf = ({ url, owners }: GitHost): string => ['git-host', url, ...(owners ?? [])].join(' ');

/** What statuses and comments share. */
export abstract class GitHostSender {
  readonly receivers: string[];

  constructor(private readonly hosts: readonly GitHost[]) {
    this.receivers = hosts.map(receiverOf);
  }

  protected placeOf({ run }: Notice): { receiver: string; statusPrefix: string } | undefined {
    const host = locate(this.hosts, run.repository.url)?.host;
    return host && { receiver: receiverOf(host), statusPrefix: host.statusPrefix };
  }

  protected apiFor({ notice, signal }: Parcel<unknown>): HostApi {
    const located = locate(this.hosts, notice.run.repository.url);
    if (!located) throw new ReceiverError('PAWL_GIT_HOSTS has no token for this repository', false);
    return apiOf(located.host, located.project, signal);
  }
}
