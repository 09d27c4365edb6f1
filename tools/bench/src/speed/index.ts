import { builds, chain, fanOut } from './builds';
import { compileChain, compileReal } from './compiler';
import { publishing, tag, validator } from './requests';
import { start } from './start';

export const speedPhases = {
  start,
  validator,
  tag,
  publish: publishing,
  chain,
  'fan-out': fanOut,
  builds,
  'compile-real': compileReal,
  'compile-chain': compileChain,
};
