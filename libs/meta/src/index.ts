export { ARTIFACT_NAME_RULE, isArtifactName, MAX_ARTIFACTS } from './artifact-name';
export { ExactNumber, parseExact, printExact } from './exact-json';
export {
  type BuildIdentity,
  endBuildMeta,
  type Moment,
  type Parent,
  receiveMeta,
  type RunFacts,
  startRunMeta,
} from './hand-over';
export { type Conflict, describeConflict, historyOf, type KeyHistory } from './history';
export { InMemoryMeta } from './in-memory-meta';
export { coerce, getKey, type KeyPath, MAX_META_DEPTH, nestsTooDeep, parseKey, setKey } from './keys';
export { parametersOfJob } from './parameters';
export { fieldOf, isObject, NO_META, overlay, type TrackedMeta, type Values, type Writer } from './tracked-meta';
