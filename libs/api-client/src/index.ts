export { ApiClient, isTemporaryFailure, ServerUnreachableError } from './api-client';
export { rebuildViews } from './rebuild-views';
