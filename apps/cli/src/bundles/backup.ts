export { backUp } from '../backup/back-up';
export { restore } from '../backup/restore';
