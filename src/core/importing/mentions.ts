import { posix } from 'node:path';
import type { Candidate } from '../discovery/listing';
import type { Index } from '../index/index';
import { unique } from '../support/collections';
import { bytesAt } from '../support/files';
import { compressionOf, contentOf } from '../transcripts/file-bytes';

/** Longer than any path, so that one is whole in some piece of the file. */
const OVERLAP_BYTES = 2048;
const FOUND = 'found';

interface Name {
  bytes: Buffer;
  /** What may stand before it in a path: the folder above it, or `..`. */
  parents: string[];
}

const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

/**
 * Tells whether another project's transcript holds a path into this workspace, and so may have edited it. Only bytes
 * are compared, which is far quicker than reading the transcript, and only those that are new.
 */
export class Mentions {
  private readonly names: Name[];

  constructor(
    roots: readonly string[],
    private readonly dryRun: boolean,
  ) {
    const spellings = unique(roots.flatMap((root) => [root, root.normalize('NFD')]));
    this.names = spellings.flatMap((root) => {
      const [name, parent] = [posix.basename(root), posix.basename(posix.dirname(root))];
      return name ? [{ bytes: Buffer.from(name), parents: [asBytes(parent).toLowerCase(), '..', '~'] }] : [];
    });
  }

  async areIn(
    index: () => Promise<Index>,
    { path, size }: Candidate,
    onBytes: (count: number) => void,
  ): Promise<boolean> {
    const note = `searched ${path}`;
    const known = (await index()).sources.noted(note);
    if (known === FOUND) return true;
    const head = bytesAt(path, 0, 4);
    const searched = compressionOf(head) || !(Number(known) <= size) ? 0 : Number(known);
    let end: Buffer = Buffer.alloc(0);
    let isFound = false;
    for await (const piece of contentOf(path, head, { start: Math.max(0, searched - OVERLAP_BYTES), onBytes })) {
      isFound = this.isIn(piece) || this.isIn(Buffer.concat([end, piece.subarray(0, OVERLAP_BYTES)]));
      if (isFound) break;
      end = piece.subarray(-OVERLAP_BYTES);
    }
    if (!this.dryRun) (await index()).sources.note(note, isFound ? FOUND : String(size));
    return isFound;
  }

  private isIn(text: Buffer): boolean {
    return this.names.some(({ bytes, parents }) => {
      for (let at = text.indexOf(bytes); at >= 0; at = text.indexOf(bytes, at + 1)) {
        const after = text.toString('latin1', at + bytes.length, at + bytes.length + 1);
        const before = text.toString('latin1', Math.max(0, at - 300), at);
        // JSON doubles a backslash, and JSON within JSON doubles it again.
        const above = before.replace(/[\\/]{1,8}$/, '').toLowerCase();
        if (above.length < before.length && !/[\w-]/.test(after) && parents.some((parent) => above.endsWith(parent)))
          return true;
      }
      return false;
    });
  }
}
