import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException, NotFoundException } from '@nestjs/common';
import { ApiError } from '@pawl/contracts';
import { StorageFullError, TransientError } from '@pawl/database';
import { EventTooLargeError } from '@pawl/event-store';
import type { FastifyReply } from 'fastify';
import { STATUS_CODES } from 'node:http';
import { type Observable, throwError } from 'rxjs';
import type { Logger } from '../logger';

export function errorBody({ statusCode, message, data }: ApiError): object {
  return { statusCode, error: STATUS_CODES[statusCode], message, data };
}

const isDiskFull = (error: unknown): boolean =>
  ['ENOSPC', 'EDQUOT'].includes((error as NodeJS.ErrnoException).code ?? '');

/** Gives undefined for an error that is Pawl's own fault. */
export function asApiError(error: unknown): ApiError | undefined {
  if (error instanceof ApiError) return error;
  if (error instanceof EventTooLargeError) return new ApiError(413, error.message);
  if (error instanceof StorageFullError) return new ApiError(507, error.message);
  if (isDiskFull(error)) return asApiError(new StorageFullError(error));
  if (error instanceof TransientError) return new ApiError(503, error.message);
  // Nest's own message repeats the URL, which may hold a token.
  if (error instanceof NotFoundException) return new ApiError(404, 'Not Found');
  if (error instanceof HttpException) return new ApiError(error.getStatus(), error.message);
  const { statusCode, message = '' } = error as { statusCode?: number; message?: string };
  return statusCode !== undefined && statusCode < 500 ? new ApiError(statusCode, message) : undefined;
}

@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(private readonly logger: Logger) {}

  catch(error: unknown, host: ArgumentsHost): Observable<never> | undefined {
    // Nest would replace the error of a message handler with a bare "Internal server error".
    if (host.getType() === 'rpc') return throwError(() => error);

    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const { id, method, routeOptions } = reply.request;
    const known = asApiError(error);
    if (!known) this.logger.error({ err: error, correlationId: id, method, route: routeOptions.url }, 'request failed');
    const answer = known ?? new ApiError(500, `Pawl failed. Its log has the cause under the correlation id ${id}.`);
    void reply.status(answer.statusCode).type('application/json').send(errorBody(answer));
    return undefined;
  }
}
