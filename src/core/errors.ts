/** The command line's exit codes. The other shells use them to tell a user's mistake from a fault. */
export const ExitCode = { done: 0, failed: 1, usage: 2, notFound: 3, internal: 4 } as const;
export type ExitCode = (typeof ExitCode)[keyof typeof ExitCode];

/** A failure whose message is written for the user. */
export class BackstoryError extends Error {
  constructor(
    message: string,
    readonly exitCode: ExitCode,
  ) {
    super(message);
  }
}

export const usageError = (message: string): BackstoryError => new BackstoryError(message, ExitCode.usage);
export const notFoundError = (message: string): BackstoryError => new BackstoryError(message, ExitCode.notFound);
export const storeError = (message: string): BackstoryError => new BackstoryError(message, ExitCode.failed);

export const newerFormatError = (what: string): BackstoryError =>
  storeError(`${what} was written by a newer Backstory and has been left untouched. Upgrade to open it.`);

const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  ENOENT: 'no such file or folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'there is no room for a file of that size',
  EROFS: 'the disk is read-only',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is not a folder',
  ELOOP: 'its symbolic links form a loop',
};

export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** What went wrong, in words fit for a message. */
export function causeOf(error: unknown): string {
  return SYSTEM_CAUSES[systemCode(error) ?? ''] ?? (error instanceof Error ? error.message : String(error));
}

export interface PathProblem {
  path: string;
  reason: string;
}
