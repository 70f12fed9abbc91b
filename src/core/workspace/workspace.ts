import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { notFoundError, usageError } from '../errors';
import { findCheckout, remoteOf, worktreesOf, type Checkout } from '../git/checkout';
import { Git } from '../git/git';
import { unique } from '../support/collections';
import { realPathOf, statOf } from '../support/files';
import { normalizePath } from '../support/recorded-path';
import type { Environment, Machine } from '../transcripts/agent';
import { dataFolderOf, homeOf } from './data-folder';
import { Identities, type Identity } from './identity';
import { machineOf } from './machine';

export interface WorkspaceOptions {
  /** Any folder inside the repository. */
  folder: string;
  env: Environment;
  /** Git is not run in a folder that the user does not trust. */
  trusted?: boolean;
  /** Names the stored history to use, in place of the one that would be matched. */
  workspaceId?: string;
  /** The `User` folder of the editor that Backstory runs in. */
  editorFolder?: string;
}

/** A repository, or a plain folder, and the place where its history is stored. */
export class Workspace {
  readonly root: string;
  readonly storeFolder: string;

  private constructor(
    private readonly options: WorkspaceOptions,
    readonly checkout: Checkout,
    readonly git: Git,
    private readonly identities: Identities,
    private identity: Identity,
  ) {
    this.root = checkout.root;
    this.storeFolder = join(dataFolderOf(options.env), 'workspaces', identity.id);
  }

  static async open(options: WorkspaceOptions): Promise<Workspace> {
    const stat = statOf(options.folder);
    if (!stat) throw notFoundError(`There is no folder ${options.folder}.`);
    if (!stat.isDirectory()) throw usageError(`${options.folder} is a file; the workspace must be a folder.`);
    const checkout = findCheckout(options.folder, homeOf(options.env));
    const git = new Git(checkout.root, checkout.git !== undefined && options.trusted !== false);
    const identities = new Identities(join(dataFolderOf(options.env), 'workspaces'), checkout, git);
    const identity = await identities.find(options.workspaceId || options.env.BACKSTORY_WORKSPACE_ID);
    return new Workspace(options, checkout, git, identities, identity);
  }

  get id(): string {
    return this.identity.id;
  }

  get isTrusted(): boolean {
    return this.options.trusted !== false;
  }

  get env(): Environment {
    return this.options.env;
  }

  /** Every folder that is or was this workspace, spelled as in transcripts, the longest first. */
  roots(): string[] {
    const { checkouts, worktrees } = this.identity;
    const { root, main } = this.checkout;
    // A folder that the repository has left may since have become another project.
    const former = [...Object.keys(checkouts), ...worktrees].filter((path) => !this.isAnotherProject(path));
    const roots = [root, main, this.rootAsOpened(), ...worktreesOf(this.checkout), ...former];
    return unique(roots.map(normalizePath)).sort((a, b) => b.length - a.length);
  }

  machine(): Machine {
    const { env, editorFolder, trusted } = this.options;
    return machineOf(
      { env, home: homeOf(env), platform: process.platform, roots: this.roots(), untrusted: trusted === false },
      editorFolder,
    );
  }

  remotes(): string[] {
    const remote = remoteOf(this.checkout);
    return unique([...this.identity.remotes, ...(remote ? [remote] : [])]);
  }

  /** Whether a folder on this machine lies in a repository that is not this one or a clone of it. */
  isAnotherProject(folder: string): boolean {
    if (!statOf(folder)) return false;
    const other = findCheckout(folder, homeOf(this.env));
    if (!other.git || other.main === this.checkout.main) return false;
    const ours = [this.checkout.main, ...this.remotes()];
    return !ours.includes(other.main) && !ours.includes(remoteOf(other) ?? '');
  }

  /** How to open each of the user's other workspaces. Git is not run there, as nothing says that they are trusted. */
  others(): (WorkspaceOptions & { workspaceId: string })[] {
    return this.identities.all().flatMap(({ id, checkouts }) => {
      // One whose folder is gone still has its conversations.
      const folder =
        Object.keys(checkouts).findLast((path) => statOf(path)?.isDirectory()) ?? join(this.storeFolder, '..', id);
      return id === this.id ? [] : [{ folder, env: this.env, trusted: false, workspaceId: id }];
    });
  }

  async remember(): Promise<void> {
    this.identity = await this.identities.remember(this.id);
  }

  /** The path as it is stored: relative, with forward slashes. Undefined if it, or a link, leads out of the workspace. */
  pathInside(path: string): string | undefined {
    const inside = relative(this.root, realPathOf(resolve(this.root, path)));
    const isOutside = inside === '..' || inside.startsWith(`..${sep}`) || isAbsolute(inside);
    return isOutside ? undefined : inside.split(sep).join('/').normalize('NFC');
  }

  /** The same, but it refuses one that leads out. */
  relativePath(path: string): string {
    const inside = this.pathInside(path);
    if (inside === undefined) throw usageError(`${path} is outside the workspace ${this.root}.`);
    return inside;
  }

  /** Tells whether a stored path lies in one of these files and folders, which must exist. With none, any does. */
  scopeOf(given: readonly string[]): (path: string) => boolean {
    const scopes = given.map((path) => this.relativePath(path));
    const missing = scopes.find((scope) => !statOf(this.absolutePath(scope)));
    if (missing !== undefined) throw notFoundError(`There is no file or folder ${missing} in this workspace.`);
    return (path) => scopes.length === 0 || scopes.some((scope) => !scope || `${path}/`.startsWith(`${scope}/`));
  }

  absolutePath(relativePath: string): string {
    const path = join(this.root, relativePath);
    const decomposed = join(this.root, relativePath.normalize('NFD'));
    return path !== decomposed && !statOf(path) && statOf(decomposed) ? decomposed : path;
  }

  /** The root by way of the symbolic links that the user came through. */
  rootAsOpened(): string {
    const folder = resolve(this.options.folder);
    const root = resolve(folder, relative(realPathOf(folder), this.root));
    return realPathOf(root) === this.root ? root : this.root;
  }
}
