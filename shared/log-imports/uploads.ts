// What the API, the worker and the infrastructure agree on about an uploaded log.

export const MAX_FILES = 1_000;
export const MAX_FILE_MEGABYTES = 2_000;
export const MAX_FILE_BYTES = MAX_FILE_MEGABYTES * 1_000_000;
export const LINK_MINUTES = 60;
/** For an upload that no job has deleted. */
export const UPLOAD_RETENTION_DAYS = 1;

/** The client comes from the request's path, never from its body, so an id cannot reach another client's upload. */
export function uploadKey(clientId: string, uploadId: string): string {
  return `${clientId}/${uploadId}`;
}
