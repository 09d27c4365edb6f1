// Each is a line of docs/compatibility.md.
export const NAMES_THE_FIELD = 'An error names the field at fault, and its place in the file.';
export const NO_500 = 'No input gives a 500.';
export const PLAIN_USER_NAMES = "Users are Pawl's own, so no Git host's name comes with theirs.";
export const ANY_GIT_HOST = 'A repository is known by its Git URL, not by what a host says of it.';
export const KNOWN_PULL_REQUESTS = 'A pull request has jobs from its first run on.';
export const ADMIN_OF_EVERY_PIPELINE = 'A cluster admin is an admin of every pipeline.';
export const ONLY_LISTED_SECRETS = 'A build reads only the secrets that its job lists.';
export const BUILD_LISTS_ITS_RUN = 'A build may list the builds of a run that it may read.';
export const NO_MADE_UP_JOB = 'A broken file gives its diagnostics, not a made-up job.';
export const PATCH_HONOURED = 'A stated patch is honoured if it is above every patch that its line ever had.';
export const NEVER_REUSED = 'A version number is never given out twice.';
export const SEMVER_ORDER = 'Versions are ordered as numbers, and the latest is the highest.';
export const DEFAULT_NAMESPACE_ONLY = 'A bare name means the default namespace only.';
export const PIPELINE_TOKEN_PUBLISHES =
  "A token of the owning pipeline may publish and tag, as the pipeline's builds may.";
export const PIPELINE_TEMPLATE_RANGES = 'Pipeline templates resolve @1, @1.2 and no version as job templates do.';
export const ALL_SPELLINGS = "Both spellings of the pipeline-template paths are served, and the design note's too.";
export const QUIRK = 'Screwdriver has a defect here, and Pawl does what the caller meant.';
export const CLIENT_DEFECT = "Screwdriver's client fails here, and Pawl's command does what the caller meant.";
export const USAGE_OF_BOTH_KINDS = 'Pipeline templates have metrics and usage too.';
export const VALIDATORS_ARE_PUBLIC = 'The validators need no Authorization header.';
export const TEMPLATE_ID_AT_ONCE = 'A job shows its templateId from its first sync, not from its first run.';
export const NO_HOST_PROFILES = 'People, commits and pull requests have only what Git or a webhook told of them.';
export const OWN_STEPS = 'A build has no sd-setup-init and no coverage step, and built-in steps have no script.';
export const EMPTY_RUN_IS_SKIPPED = 'A run that starts nothing ends as SKIPPED.';
export const NO_TEMPORAL_TOKENS = 'There are no temporal tokens: a runner gets the token with the build.';
