export { ApiClient, isTemporaryFailure, ServerUnreachableError } from './api-client';
