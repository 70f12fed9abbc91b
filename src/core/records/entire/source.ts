import { posix } from 'node:path';
import { findBlobs, missingObjectsOf, readObjects } from '../../git/objects';
import type { Refs } from '../../git/refs';
import { cutOffAmong } from '../../git/shallow';
import type { RepositorySession, RepositorySource } from '../../importing/repository-intake';
import { groupBy, sumOf } from '../../support/collections';
import { asObject, parseJson } from '../../support/json';
import { decodeText } from '../../text/decode';
import { hashOf } from '../../text/hash';
import { holdsWork } from '../../transcripts/housekeeping';
import type { SessionLog } from '../../transcripts/session';
import type { Workspace } from '../../workspace/workspace';
import { agentIdOf, authorIn, nameIn } from '../names';
import { branchesAt, FILES, OWN_REFS, savedSessionOf, type SavedSession } from './checkpoints';
import { heldPromptsOf, heldTranscriptOf } from './transcripts';

const METADATA = 'metadata.json';
/** A longer transcript is left out, and its prompts are taken in its place. */
const MAX_TRANSCRIPT_BYTES = 200 << 20;

/** One session's folder in one checkpoint. */
interface Folder {
  /** The commit that added it, and that one's author. */
  commit: string;
  author: string;
  /** The hash of each file as it is now, by its name. Empty for one that was deleted. */
  blobs: Map<string, string>;
}

type Saved = SavedSession & { record: string; owner: string };

const recordOf = ({ blobs }: Folder): string =>
  hashOf(...[METADATA, ...FILES].map((name) => blobs.get(name) ?? '')).toString(36);

/** The sessions in Entire's checkpoints, for an import. */
export class EntireSource implements RepositorySource {
  readonly id = 'entire';

  constructor(
    private readonly workspace: Workspace,
    private readonly refs: Refs,
  ) {}

  version(): string {
    const versions = [this.refs.find(this.branches()).version, this.refs.versionUnder(OWN_REFS)];
    return versions.some(Boolean) ? hashOf(...versions).toString(36) : '';
  }

  watchedFiles(): string[] {
    return this.refs.filesOf(this.branches());
  }

  async unread(isRead: (record: string) => boolean): ReturnType<RepositorySource['unread']> {
    const { git, checkout } = this.workspace;
    const revisions = [...this.refs.find(this.branches()).names, `--glob=${OWN_REFS}/*`];
    const [all, missing] = await Promise.all([this.foldersIn(revisions), missingObjectsOf(git, revisions)]);
    // What a partial clone lacks counts as absent, so a folder is new again when its files are fetched.
    for (const { blobs } of all) for (const [name, hash] of blobs) if (missing.has(hash)) blobs.delete(name);
    const folders = all.filter(
      (folder) =>
        folder.blobs.get(METADATA) && FILES.some((name) => folder.blobs.get(name)) && !isRead(recordOf(folder)),
    );
    const hashesOf = (names: readonly string[]): string[] =>
      folders.flatMap(({ blobs }) => names.map((name) => blobs.get(name) ?? ''));
    const [metadata, blobs, cutOff] = await Promise.all([
      readObjects(git, hashesOf([METADATA])),
      findBlobs(git, hashesOf(FILES)),
      cutOffAmong(git, checkout, [...new Set(folders.map(({ commit }) => commit))]),
    ]);
    const empty: string[] = [];
    const saved = folders.flatMap((folder, at): Saved[] => {
      const facts = asObject(metadata[at] && parseJson(decodeText(metadata[at])));
      const session = savedSessionOf('', facts, blobs.slice(at * FILES.length, (at + 1) * FILES.length));
      if (!session) empty.push(recordOf(folder));
      const owner = authorIn(cutOff.has(folder.commit) ? '' : folder.author);
      return session ? [{ ...session, record: recordOf(folder), owner }] : [];
    });
    saved.sort((a, b) => (a.time ?? 0) - (b.time ?? 0));
    return { sessions: [...groupBy(saved, ({ session }) => session)].map((each) => this.sessionOf(...each)), empty };
  }

  private branches(): string[] {
    return branchesAt(this.refs.remotes());
  }

  /** One run of git lists every ref's files, with who added them. */
  private async foldersIn(revisions: readonly string[]): Promise<Folder[]> {
    const options = ['--raw', '--root', '--no-abbrev', '--no-renames', '--no-color', '--topo-order', '--source'];
    const command = ['log', ...options, '--format=%x00%H %S %an', '--ignore-missing', ...revisions, '--'];
    const folders = new Map<string, Folder>();
    for (const entry of (await this.workspace.git.text(...command))?.split('\0') ?? []) {
      const [, commit = '', ref = '', author = ''] = /^(\S+) (\S+) (.*)/.exec(entry) ?? [];
      for (const [, hash = '', path = ''] of entry.matchAll(/^:\d+ \d+ \w+ (\w+) \w+\t(.+)$/gm)) {
        // Each checkpoint's own ref has the same paths, whereas a branch and its copy at a remote hold the same checkpoints.
        const key = `${ref.startsWith(OWN_REFS) ? ref : ''}:${posix.dirname(path)}`;
        const blobs = folders.get(key)?.blobs ?? new Map<string, string>();
        if (!blobs.has(posix.basename(path))) blobs.set(posix.basename(path), /^0+$/.test(hash) ? '' : hash);
        folders.set(key, { commit, author, blobs });
      }
    }
    return [...folders.values()];
  }

  /** Each checkpoint holds its session from the beginning, so only the longest transcript is read. */
  private sessionOf(session: string, saved: readonly Saved[]): RepositorySession {
    const transcripts = saved
      .flatMap((each) => heldTranscriptOf(this.workspace, each))
      .filter(({ bytes }) => bytes <= MAX_TRANSCRIPT_BYTES)
      .sort((a, b) => b.bytes - a.bytes)
      .slice(0, 1);
    const agent = agentIdOf(saved[0]?.agent);
    const read = async (): Promise<SessionLog | undefined> => {
      const log = (await transcripts[0]?.read())?.log;
      if (log) return holdsWork(log) ? { ...log, session: nameIn(log.session) ?? session } : undefined;
      const events: SessionLog['events'] = [];
      for (const each of saved) {
        const prompts = await heldPromptsOf(this.workspace.git, each)[0]?.read();
        events.push(...(prompts?.log.events.map((event) => ({ ...event, time: each.time ?? 0 })) ?? []));
      }
      const typed = { agent, session, folders: [], events };
      return holdsWork(typed) ? typed : undefined;
    };
    return {
      agent,
      session,
      owner: saved[0]?.owner ?? '',
      bytes: sumOf(transcripts, ({ bytes }) => bytes),
      records: saved.map(({ record }) => record),
      read,
    };
  }
}
