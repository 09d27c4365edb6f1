export { type Awaiter, canStillBeResolved, mayResolve } from './awaits';
export { builtInVariables, inputsOf } from './built-in-variables';
export { type LineCoverage, parseCoverage, changedLinesOf, summarizeCoverage } from './coverage';
export { cronOf, DEEPEST_CHAIN, eventOf, eventsOf, nameIn, pipelinesFor, triggerOf, unmetConditions } from './events';
export { globFault, isLiteral, matchesGlob, matchesGlobs } from './glob';
export { type Asker, type FileUrl, isUrl, parseFileUrl, refusalToShare } from './references';
export { substitute, substituteWithin } from './substitute';
export { flatten, parseVariableFile } from './variable-files';
export { parseVolume, type Volume } from './volumes';
