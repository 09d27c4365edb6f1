/** An answer other than success, in words for the caller. */
export class ApiError extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
    readonly data?: unknown,
  ) {
    super(message);
  }
}

export const badRequest = (message: string, data?: unknown): ApiError => new ApiError(400, message, data);
export const unauthorized = (message: string): ApiError => new ApiError(401, message);
export const forbidden = (message: string, data?: unknown): ApiError => new ApiError(403, message, data);
export const notFound = (message: string): ApiError => new ApiError(404, message);
export const conflict = (message: string, data?: unknown): ApiError => new ApiError(409, message, data);

export function found<T>(value: T | undefined, messageIfMissing: string): T {
  if (value === undefined) throw notFound(messageIfMissing);
  return value;
}
