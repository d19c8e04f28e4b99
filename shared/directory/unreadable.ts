import { ApiError } from '../errors.ts';

/** No problem quotes a cell below the header, since a directory export can hold passwords. */
export function unreadable(problem: string, details?: Record<string, unknown>): ApiError {
  return new ApiError('invalid_request', `The file ${problem}`, details);
}
