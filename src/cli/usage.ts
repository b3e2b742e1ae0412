/** The command line itself is wrong, so the exit status is 2. */
export class UsageError extends Error {}
