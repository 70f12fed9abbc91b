import { join } from 'node:path';
import { unique } from '../support/collections';
import { namesIn, textOf, versionOf } from '../support/files';
import { RecentCache } from '../support/recent-cache';
import type { Checkout } from './checkout';

export interface FoundRefs {
  names: string[];
  /** Changes whenever one of them moves, comes or goes. */
  version: string;
}

/** Tells from the files in `.git` which refs there are, so that looking for one that is absent does not run git. */
export class Refs {
  private readonly packed = new RecentCache<{ text: string; remotes: string[] }>(1);

  constructor(private readonly checkout: Checkout) {}

  /** Those that exist, in the order given. Git's reftable format is not read: there, any of them may. */
  find(names: readonly string[]): FoundRefs {
    const folder = this.checkout.git?.common;
    if (folder === undefined) return { names: [], version: '' };
    const tables = textOf(join(folder, 'reftable', 'tables.list'));
    if (tables !== undefined) return { names: [...names], version: tables };
    const { text } = this.packedRefs(folder);
    const found = names.flatMap((name) => {
      const end = text.indexOf(` ${name}\n`);
      const tip = textOf(join(folder, name)) ?? (end < 0 ? '' : text.slice(text.lastIndexOf('\n', end) + 1, end));
      return tip ? [{ name, tip }] : [];
    });
    return { names: found.map(({ name }) => name), version: found.map(({ tip }) => tip).join() };
  }

  /** Empty if there is no ref in the folders below `prefix`, and otherwise changes whenever one of them may have. */
  versionUnder(prefix: string): string {
    const folder = this.checkout.git?.common;
    if (folder === undefined) return '';
    const isPacked = this.packedRefs(folder).text.includes(` ${prefix}/`);
    // Git moves a ref by renaming a new file into its folder, so no file need be read.
    const loose = namesIn(join(folder, prefix)).map((name) => versionOf(join(folder, prefix, name)));
    return [...(isPacked ? [versionOf(join(folder, 'packed-refs'))] : []), ...loose].join();
  }

  /** The files that change when one of these refs is moved or fetched. */
  filesOf(names: readonly string[]): string[] {
    const { git } = this.checkout;
    if (!git) return [];
    const shared = ['packed-refs', 'reftable/tables.list', ...names].map((name) => join(git.common, name));
    return [join(git.own, 'FETCH_HEAD'), join(git.own, 'COMMIT_EDITMSG'), ...shared];
  }

  /** Changes whenever a local branch moves, comes or goes. */
  branchesVersion(): string {
    const folder = this.checkout.git?.common;
    if (folder === undefined) return '';
    const tipsIn = (path: string): string[] => [
      textOf(path) ?? '',
      ...namesIn(path).flatMap((name) => tipsIn(join(path, name))),
    ];
    const packed = ['packed-refs', 'reftable/tables.list'].map((name) => versionOf(join(folder, name)));
    return [...packed, ...tipsIn(join(folder, 'refs', 'heads'))].join();
  }

  remotes(): string[] {
    const folder = this.checkout.git?.common;
    if (folder === undefined) return [];
    const configured = textOf(join(folder, 'config'))?.match(/(?<=^\s*\[remote ")[\w@+-][\w@+./-]*(?="\])/gm) ?? [];
    const fetched = [...namesIn(join(folder, 'refs', 'remotes')), ...this.packedRefs(folder).remotes];
    return unique([...configured, ...fetched]).filter((name) => !name.includes('..'));
  }

  private packedRefs(folder: string): { text: string; remotes: string[] } {
    const path = join(folder, 'packed-refs');
    return this.packed.get('', versionOf(path), () => {
      const text = `${textOf(path) ?? ''}\n`;
      return { text, remotes: unique(text.match(/(?<= refs\/remotes\/)[^/\s]+/g) ?? []) };
    });
  }
}
