import { SourceFile } from '../../code/source-file';
import type { Blob } from '../../git/changes';
import type { Git } from '../../git/git';
import { readObjects } from '../../git/objects';
import { RecentCache } from '../../support/recent-cache';
import { decodeText } from '../../text/decode';
import { Edition } from './edition';
import { isBinary, MAX_SEARCHED_SIZE } from './survey';

const KEPT_VERSIONS = 600;

/** Files as commits had them. Notes that moved together share the reading and the parsing. */
export class Past {
  private readonly known = new RecentCache<{ edition?: Edition }>(KEPT_VERSIONS);
  private readonly opened = new RecentCache<SourceFile>(8);

  constructor(private readonly git: Git) {}

  /** In one run of git. A version that cannot be read is empty. */
  async editionsOf(blobs: readonly Blob[]): Promise<Edition[]> {
    const slots = blobs.map((blob) => ({ blob, slot: this.known.get(blob.hash + blob.path, '', () => ({})) }));
    const unread = slots.filter(({ slot }) => !slot.edition);
    const failures = this.git.failures;
    const contents = await readObjects(
      this.git,
      unread.map(({ blob }) => blob.hash),
    );
    for (const [at, { blob, slot }] of unread.entries()) slot.edition ??= this.editionOf(blob, contents[at]);
    if (this.git.failures !== failures)
      for (const { blob, slot } of unread) this.known.drop(blob.hash + blob.path, slot);
    return slots.flatMap(({ slot }) => slot.edition ?? []);
  }

  private editionOf({ path, hash }: Blob, bytes: Buffer | undefined): Edition {
    const text = bytes && bytes.length <= MAX_SEARCHED_SIZE && !isBinary(path, bytes) ? decodeText(bytes) : '';
    const open = (): SourceFile => this.opened.get(hash + path, '', () => new SourceFile(path, text));
    return new Edition(path, () => text, open);
  }
}
