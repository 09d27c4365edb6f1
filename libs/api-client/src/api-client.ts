import { ApiError, badRequest, type Endpoint, type RequestOf, type ResponseOf } from '@pawl/contracts';

interface AnyRequest {
  params?: Record<string, string | number>;
  query?: Record<string, string | number | boolean | (string | number)[] | undefined>;
  body?: unknown;
  signal?: AbortSignal;
}

const PARAMETER = /:(\w+)|\*$/g;

export class ServerUnreachableError extends Error {}

/** Whether the same request may succeed later. */
export function isTemporaryFailure(error: unknown): boolean {
  return (
    error instanceof ServerUnreachableError ||
    (error instanceof ApiError && (error.statusCode >= 500 || error.statusCode === 429))
  );
}

/** No escaping keeps these in an address: to delete the role of the user ".." would be to delete the pipeline. */
function requireSegments(path: string, params: Record<string, string | number>): void {
  for (const [, name = '*'] of path.matchAll(PARAMETER)) {
    const value = params[name];
    if (value === '' || value === '.' || value === '..') throw badRequest(`"${name}" cannot be "${value}"`);
  }
}

/** Calls the endpoints of `@pawl/contracts`. An answer other than success is thrown as an ApiError. */
export class ApiClient {
  /** Without `/v4` and without a final slash. */
  readonly origin: string;

  constructor(
    url: string,
    private readonly token?: string,
    private readonly moment?: string,
  ) {
    this.origin = url.replace(/(\/v4)?\/*$/, '');
  }

  withToken(token: string): ApiClient {
    return new ApiClient(this.origin, token);
  }

  /** A client whose questions are answered as they would have been at `moment`, an ISO time. */
  asOf(moment: string | undefined): ApiClient {
    return new ApiClient(this.origin, this.token, moment);
  }

  async call<E extends Endpoint>(
    endpoint: E,
    request: RequestOf<E> & { signal?: AbortSignal },
  ): Promise<ResponseOf<E>> {
    const response = await this.send(endpoint, request);
    const text = await this.overNetwork(response.text(), request.signal);
    return (response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : text) as ResponseOf<E>;
  }

  /** For callers that need the headers or a stream. */
  async send<E extends Endpoint>(endpoint: E, request: RequestOf<E> & { signal?: AbortSignal }): Promise<Response> {
    const { params = {}, body, signal } = request as AnyRequest;
    requireSegments(endpoint.path, params);
    const headers: Record<string, string> = {};
    if (this.token) headers['authorization'] = `Bearer ${this.token}`;
    if (body !== undefined) headers['content-type'] = 'application/json';
    const options = { method: endpoint.method, headers, body: JSON.stringify(body), signal };
    const response = await this.overNetwork(fetch(this.urlOf(endpoint, request), options), signal);
    if (response.ok) return response;
    const answer = (await response.json().catch(() => null)) as { message?: string; data?: unknown } | null;
    // A proxy's own error has no such body, and HTTP/2 has no words for a status.
    const message = answer?.message ?? `${this.origin} answered ${response.status} ${response.statusText}`.trimEnd();
    throw new ApiError(response.status, message, answer?.data);
  }

  urlOf<E extends Endpoint>({ path }: E, request: Omit<RequestOf<E>, 'body'>): string {
    const { params = {}, query = {} } = request as AnyRequest;
    const search = new URLSearchParams();
    for (const [name, value] of Object.entries({ asOf: this.moment, ...query })) {
      for (const each of [value ?? []].flat()) search.append(name, String(each));
    }
    const filled = path.replace(PARAMETER, (_, name = '*') => encodeURIComponent(params[name as string] ?? ''));
    return `${this.origin}${filled}${search.size > 0 ? `?${search.toString()}` : ''}`;
  }

  private async overNetwork<T>(pending: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
    try {
      return await pending;
    } catch (error) {
      if (signal?.aborted) throw error;
      const { message, cause } = error as Error & { cause?: { code?: string } };
      throw new ServerUnreachableError(`Pawl at ${this.origin} cannot be reached (${cause?.code ?? message}).`);
    }
  }
}
