export { chainHash, GENESIS_HASH } from './chain';
export { checkpointProblem, signCheckpoint } from './checkpoint';
export { csvRow } from './csv';
export { describeEvent } from './describe-event';
export { LogVerifier } from './log-verifier';
export { fingerprintOf, SigningKey } from './signing-key';
export { markerOf, subjectsOf } from './subjects';
