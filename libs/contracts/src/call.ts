import type { ServiceName } from './service-name';

/** A question that one service may ask another. Request and response are JSON. */
export interface Call<Request, Response> {
  /** Absent if every service answers it. */
  readonly service?: ServiceName;
  readonly name: string;
  /** Carries the types only. */
  readonly signature?: (request: Request) => Response;
}

export function defineCall<Request, Response>(service: ServiceName | 'any', name: string): Call<Request, Response> {
  return service === 'any' ? { name } : { service, name };
}
