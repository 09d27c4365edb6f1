/** What sets a pipeline off from outside its own repository. */
export interface Listening {
  /** The jobs that it requires by `sd@ID:job`. */
  remotes: { pipelineId: number; job: string }[];
  /** `repository` is `host/name`, in lower case. */
  subscriptions: { repository: string; url: string; branch?: string; triggers: string[] }[];
  /** For a `crontab:` event of .cnb.yml, `job` only names the schedule. */
  schedules: { job: string; cron: string; crontab?: { event: string; branch: string } }[];
}

/** The head of a pipeline's branch listens to other things than before. */
export interface ListeningChanged extends Listening {
  type: 'ListeningChanged';
  pipelineId: number;
}
