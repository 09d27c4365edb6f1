export { getKey, setKey } from './keys';
export { mergeMeta } from './merge';
