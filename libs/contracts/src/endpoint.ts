import type * as z from 'zod';
import type { Scope } from './principal';
import type { ServiceName } from './service-name';

/** One HTTP route. The gateway's routing, the checks of caller and input, and the client all come from it. */
export interface Endpoint {
  readonly service: ServiceName;
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  readonly path: string;
  /** Other paths under which the same handler answers. */
  readonly aliases?: readonly string[];
  readonly summary: string;
  /** Any one of these will do. Rights to a particular pipeline or template are checked by the handler. */
  readonly allow: readonly Scope[];
  /** Guests pass as users on GET routes, unless this bars them. No other method lets them in. */
  readonly guests?: false;
  readonly params?: z.ZodType;
  readonly query?: z.ZodType;
  readonly body?: z.ZodType;
  /** The status of success; 200 unless given. */
  readonly status?: number;
  readonly response?: z.ZodType;
}

export function defineEndpoint<const E extends Endpoint>(endpoint: E): E {
  return endpoint;
}

/** A part of a request after validation, as the handler gets it. */
export type Parsed<E extends Endpoint, Part extends 'params' | 'query' | 'body'> = E[Part] extends z.ZodType
  ? z.output<E[Part]>
  : undefined;

export type ResponseOf<E extends Endpoint> = E['response'] extends z.ZodType ? z.output<E['response']> : unknown;

/** A request as a client writes it. */
export type RequestOf<E extends Endpoint> = (E['params'] extends z.ZodType ? { params: Parsed<E, 'params'> } : object) &
  (E['query'] extends z.ZodType ? { query?: Partial<Parsed<E, 'query'>> } : object) &
  (E['body'] extends z.ZodType ? { body: z.input<E['body']> } : object);
