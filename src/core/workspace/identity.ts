import { basename, dirname, isAbsolute, join } from 'node:path';
import * as v from 'valibot';
import { newerFormatError, usageError } from '../errors';
import { findCheckout, remoteOf, shallowCommitsOf, worktreesOf, type Checkout } from '../git/checkout';
import type { Git } from '../git/git';
import { unique } from '../support/collections';
import { namesIn, replaceFile, statOf, textOf } from '../support/files';
import { asObject, parseJson } from '../support/json';
import { hashOf } from '../text/hash';

const FORMAT = 1;
const FILE_NAME = 'workspace.json';

const IdentitySchema = v.object({
  /** Every folder that the repository has been seen in, each with a stamp that survives a move. */
  checkouts: v.record(v.string(), v.string()),
  worktrees: v.array(v.string()),
  rootCommit: v.optional(v.string()),
  remotes: v.array(v.string()),
});

/** What is known of a repository, to find its history again wherever it turns up. */
export interface Identity extends v.InferOutput<typeof IdentitySchema> {
  id: string;
  format: number;
}

function stampOf(folder: string): string {
  const stat = statOf(folder);
  return stat ? `${stat.ino}-${Math.floor(stat.birthtimeMs)}` : '';
}

const blank = (id: string): Identity => ({ format: FORMAT, id, checkouts: {}, worktrees: [], remotes: [] });

/** The workspaces in a data folder. */
export class Identities {
  constructor(
    private readonly folder: string,
    private readonly checkout: Checkout,
    private readonly git: Git,
  ) {}

  /** Writes nothing: a workspace that is new gets an id that every process would give it. */
  async find(chosenId?: string): Promise<Identity> {
    if (chosenId && !/^\w[\w.-]{0,99}$/.test(chosenId)) {
      throw usageError(`The workspace id "${chosenId}" may hold only letters, digits, dots and dashes.`);
    }
    const { main } = this.checkout;
    const name =
      basename(main)
        .replace(/[^\w-]+/g, '-')
        .replace(/^-+/, '')
        .slice(0, 40) || 'workspace';
    const known = this.all();
    const id = chosenId || (await this.match(known))?.id || this.freeId(name, known);
    const identity = known.find((each) => each.id === id) ?? blank(id);
    if (identity.format > FORMAT) throw newerFormatError(`The store in ${join(this.folder, id)}`);
    return identity;
  }

  all(): Identity[] {
    return namesIn(this.folder).flatMap((id) => this.read(id) ?? []);
  }

  /** Adds what is true of the checkout now to what was known. */
  async remember(id: string): Promise<Identity> {
    const before = this.read(id) ?? blank(id);
    const { main } = this.checkout;
    const remote = remoteOf(this.checkout);
    const identity = {
      ...before,
      checkouts: { ...before.checkouts, [main]: stampOf(main) },
      worktrees: unique([...before.worktrees, ...worktreesOf(this.checkout)]),
      remotes: unique([...before.remotes, ...(remote ? [remote] : [])]),
      rootCommit: before.rootCommit ?? (await this.rootCommit()),
    };
    const text = JSON.stringify(identity, null, 2);
    const path = join(this.folder, id, FILE_NAME);
    if (text !== textOf(path)) replaceFile(path, `${text}\n`, 'private');
    return identity;
  }

  private async match(known: readonly Identity[]): Promise<Identity | undefined> {
    const { main } = this.checkout;
    const stamp = stampOf(main);
    const untouched = known.find(({ checkouts }) => checkouts[main] === stamp);
    if (untouched || known.length === 0) return untouched;

    const remote = remoteOf(this.checkout);
    // A clone of a local folder counts as that folder, which may itself be known only by its remote.
    const sources = [remote, remote && isAbsolute(remote) && remoteOf(findCheckout(remote, dirname(remote)))].flatMap(
      (each) => each || [],
    );
    const rootCommit = await this.rootCommit();
    const related = known.filter((each) => !rootCommit || !each.rootCommit || each.rootCommit === rootCommit);
    const wasMoved = (each: Identity): boolean =>
      Object.entries(each.checkouts).some(([path, itsStamp]) => {
        const sameHistory =
          rootCommit !== undefined && each.rootCommit === rootCommit && !remote && each.remotes.length === 0;
        const sameFolder = itsStamp === stamp && !stamp.endsWith('-0');
        return !statOf(path) && (sameFolder || (sameHistory && basename(path) === basename(main)));
      });
    return (
      related.find(({ checkouts, remotes }) => main in checkouts && (!remote || remotes.length === 0)) ??
      related.find(({ checkouts, remotes }) => sources.some((each) => remotes.includes(each) || each in checkouts)) ??
      related.find(wasMoved)
    );
  }

  private freeId(name: string, known: readonly Identity[]): string {
    for (let attempt = 0; ; attempt++) {
      const id = `${name}-${hashOf(this.checkout.main, String(attempt)).toString(36).slice(-6)}`;
      if (!known.some((each) => each.id === id)) return id;
    }
  }

  private async rootCommit(): Promise<string | undefined> {
    return shallowCommitsOf(this.checkout).length > 0 ? undefined : this.git.rootCommit();
  }

  private read(id: string): Identity | undefined {
    const stored = asObject(parseJson(textOf(join(this.folder, id, FILE_NAME)) ?? ''));
    const parsed = v.safeParse(IdentitySchema, stored);
    if (typeof stored.format !== 'number') return undefined;
    return { ...blank(id), format: stored.format, ...(parsed.success ? parsed.output : {}) };
  }
}
