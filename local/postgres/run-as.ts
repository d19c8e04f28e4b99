// Postgres refuses to run as root, so root runs it as `nobody`.
export const isRoot = process.getuid?.() === 0;
export const NOBODY = 65534;
