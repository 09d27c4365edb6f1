import { type Endpoint, type RequestOf, type ResponseOf, supportsAsOf } from '@pawl/contracts';
import {
  keepPreviousData,
  useMutation,
  type UseMutationResult,
  useQuery,
  type UseQueryResult,
} from '@tanstack/react-query';
import { api, queryClient } from './client';
import { watchedBy } from './subjects';
import { useMoment } from './url-state';

interface Options<Data> {
  enabled?: boolean;
  /** Show the last answer while that to a changed request is on its way. */
  keepPrevious?: boolean;
  /** The answer is worked out on request, and never shown again once its component has gone. */
  once?: boolean;
  /** For what no event announces: the milliseconds after which to ask again, if at all. */
  poll?: (data: Data | undefined) => number | false;
}

/** An endpoint's answer, kept up to date, and as of the time in the address if the route has a history. */
export function useApi<E extends Endpoint>(
  endpoint: E,
  request: RequestOf<E>,
  { enabled, keepPrevious, once, poll }: Options<ResponseOf<E>> = {},
): UseQueryResult<ResponseOf<E>> {
  const viewed = useMoment();
  const moment = supportsAsOf(endpoint) ? viewed : undefined;
  return useQuery({
    queryKey: [endpoint.path, request, moment],
    queryFn: ({ signal }) => api.asOf(moment).call(endpoint, { ...request, signal }),
    meta: { watches: moment || once ? [] : watchedBy(api.urlOf(endpoint, request).slice(api.origin.length)) },
    enabled,
    ...(once && { gcTime: 0 }),
    placeholderData: keepPrevious ? keepPreviousData : undefined,
    refetchInterval: poll && (({ state }) => poll(state.data)),
  });
}

/** Something that the user does. Afterwards, all that is on the page is read again. */
export function useAction<Input = void>(action: (input: Input) => unknown): UseMutationResult<unknown, Error, Input> {
  return useMutation({
    mutationFn: async (input: Input) => await action(input),
    onSuccess: () => void queryClient.invalidateQueries(),
  });
}
