import { ApiClient, isTemporaryFailure } from '@pawl/api-client';
import { ApiError, authApi } from '@pawl/contracts';
import { QueryCache, QueryClient } from '@tanstack/react-query';

/** The session is a cookie, so the client has no token. */
export const api = new ApiClient(location.origin);

export const queryClient = new QueryClient({
  defaultOptions: {
    // Server-sent events say when an answer is out of date. A server on this machine needs no network.
    queries: {
      refetchOnWindowFocus: false,
      networkMode: 'always',
      retry: (failures, error) => failures < 2 && isTemporaryFailure(error),
    },
    mutations: { networkMode: 'always' },
  },
  queryCache: new QueryCache({
    onError(error) {
      if (error instanceof ApiError && error.statusCode === 401) checkSession();
    },
  }),
});

export function checkSession(): void {
  void queryClient.invalidateQueries({ queryKey: [authApi.whoAmI.path] });
}
