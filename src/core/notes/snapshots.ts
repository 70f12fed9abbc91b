import { join } from 'node:path';
import { BackstoryError } from '../errors';
import type { Parts } from '../parts';
import { bytesOf, replaceFile } from '../support/files';
import { hashOf } from '../text/hash';
import type { Attachment } from './note';

export const NOTED_FOLDER = 'noted';
const MAX_SNAPSHOT = 200_000;

/**
 * The code as it was when a note was attached to it, kept on this machine. Notes are often written before the code is
 * committed, and then git never sees the version that the note was about.
 */
export class Snapshots {
  constructor(private readonly parts: Pick<Parts, 'workspace' | 'store'>) {}

  /** A note is worth saving without it, so a store that cannot be written is no error. */
  async keep({ id, path }: Attachment & { id: string }, code: string): Promise<void> {
    try {
      if (code.length > MAX_SNAPSHOT || this.parts.store.choices.exclusions.excludesPath(path ?? '')) return;
      await this.parts.workspace.remember();
      replaceFile(this.fileOf(id), (await this.parts.store.choices.redactor())(code), 'private');
    } catch (error) {
      if (!(error instanceof BackstoryError)) throw error;
    }
  }

  find(id: string): string | undefined {
    return bytesOf(this.fileOf(id))?.toString();
  }

  private fileOf(id: string): string {
    return join(this.parts.workspace.storeFolder, NOTED_FOLDER, `${hashOf(id).toString(36)}.txt`);
  }
}
