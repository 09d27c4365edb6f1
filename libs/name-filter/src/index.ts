export { beyondBudget, isReadableFilter, meetsFilter } from './name-filter';
