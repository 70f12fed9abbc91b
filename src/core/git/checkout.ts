import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { namesIn, realPathOf, statOf, textOf, versionOf } from '../support/files';

/** What the files in `.git` say about a folder. Git is not run, so this is quick, and safe in an untrusted one. */
export interface Checkout {
  root: string;
  /** The main worktree, which is `root` unless that is a linked one. */
  main: string;
  git?: { own: string; common: string };
}

/** The repository around a folder. One that spans the whole home folder holds dotfiles, not the project. */
export function findCheckout(folder: string, home: string): Checkout {
  const start = realPathOf(resolve(folder));
  let withNotes: string | undefined;
  for (let root = start; root === start || root !== realPathOf(home); root = dirname(root)) {
    const git = gitFoldersOf(root);
    if (git)
      return {
        root,
        main: basename(git.common) === '.git' ? dirname(git.common) : git.own === git.common ? root : git.common,
        git,
      };
    if (statOf(join(root, '.backstory', 'notes'))) withNotes ??= root;
    if (dirname(root) === root) break;
  }
  return { root: withNotes ?? start, main: withNotes ?? start };
}

function gitFoldersOf(root: string): Checkout['git'] {
  const entry = join(root, '.git');
  const link = statOf(entry)?.isFile() ? /^gitdir: (.+)/.exec(textOf(entry) ?? '')?.[1] : undefined;
  const own = link ? resolve(root, link) : entry;
  if (!statOf(join(own, 'HEAD'))) return undefined;
  return { own, common: resolve(own, textOf(join(own, 'commondir')) ?? '.') };
}

export function worktreesOf({ git }: Checkout): string[] {
  if (!git) return [];
  return namesIn(join(git.common, 'worktrees')).flatMap((name) => {
    const folder = join(git.common, 'worktrees', name);
    const link = textOf(join(folder, 'gitdir'));
    return link ? [dirname(resolve(folder, link))] : [];
  });
}

/** The address of `origin`, or else of the first remote. */
export function remoteOf({ git, main }: Checkout): string | undefined {
  const sections = (git ? (textOf(join(git.common, 'config')) ?? '') : '').split(/^\s*\[/m);
  const section =
    sections.find((each) => each.startsWith('remote "origin"')) ?? sections.find((each) => each.startsWith('remote '));
  const url = /^\s*url\s*=\s*"?(.+?)"?\s*$/m.exec(section ?? '')?.[1]?.replaceAll('\\\\', '\\');
  if (!url) return undefined;
  const local = url.replace(/^file:\/\//, '');
  return isAbsolute(local) || local.startsWith('.')
    ? realPathOf(resolve(main, local)).replace(/[\\/]\.git$/, '')
    : canonicalRemote(url);
}

/** One spelling for a repository's SSH and HTTPS addresses, without credentials. */
export function canonicalRemote(url: string): string {
  return url
    .replace(/^[a-z+]+:\/\//i, '')
    .replace(/^[^/]*@/, '')
    .replace(/:(?:\d+\/)?/, '/')
    .replace(/(?:\.git)?\/?$/, '')
    .toLowerCase();
}

/** The commits at which a shallow clone's history is cut off. */
export function shallowCommitsOf({ git }: Checkout): string[] {
  return (git && textOf(join(git.common, 'shallow'))?.split('\n')) ?? [];
}

export const ignoredCommitsOf = ({ root }: Checkout): Set<string> =>
  new Set(textOf(join(root, '.git-blame-ignore-revs'))?.match(/^[\da-f]{40,64}/gm));

/** Changes whenever HEAD may have moved. */
export function headVersionOf({ git }: Checkout): string {
  if (!git) return '';
  const head = textOf(join(git.own, 'HEAD')) ?? '';
  const branch = /^ref: (.+)/.exec(head)?.[1];
  if (!branch) return head;
  const packed = (): string =>
    ['packed-refs', 'reftable/tables.list'].map((name) => versionOf(join(git.common, name))).join();
  return `${branch} ${textOf(join(git.common, branch)) ?? packed()}`;
}
