import { entryNameOf } from '../archive/archive';
import { listPathsSince } from '../code/file-list';
import { isRepositoryPath } from '../importing/untrusted';
import type { IndexedSession } from '../index/session-table';
import type { Redactor } from '../privacy/own-patterns';
import { groupBy, unique } from '../support/collections';
import { mapPaced } from '../support/pacing';
import { hashOf } from '../text/hash';
import { sanitize } from '../transcripts/sanitize';
import type { SessionLog } from '../transcripts/session';
import { excerptOf } from './excerpt';
import type { Link } from './link';
import { digestOf } from './parcel';
import type { Scope, SessionName, SessionProblem, TeamControl } from './results';
import type { OwnSession } from './server/shared-sessions';

/** Raise it with any change to what `excerptOf` or the redaction make of a session. */
const EXCERPT_VERSION = 2;

export interface Difference {
  send: { row: IndexedSession; digest: string }[];
  withdraw: SessionName[];
  skipped: SessionProblem[];
  unchanged: number;
  /** To be kept, so that the next push need not read every session. */
  digests: Record<string, [string, string]>;
}

/** What this workspace has to share, and how that differs from what the server has. */
export class Outbox {
  private constructor(
    private readonly link: Link,
    private readonly scope: Scope,
    private readonly redactor: Redactor,
    private readonly rows: readonly IndexedSession[],
    /** By a session's row, the files of the repository that it changed. */
    private readonly files: ReadonlyMap<number, string[]>,
    private readonly isInRepository: (path: string) => boolean,
    private readonly version: string,
  ) {}

  static async open(link: Link, scope: Scope): Promise<Outbox> {
    const { store, workspace } = link.parts;
    const { rows, changes, birth } = await store.read((index) => ({
      rows: index.sessions.own(),
      changes: index.edits.changes(),
      birth: store.birthOf(index),
    }));
    // What git ignores, such as `.env`, is no part of the repository.
    const since = rows.reduce((first, { started }) => Math.min(first, started), Date.now());
    const shared = new Set((await listPathsSince(workspace, since)).filter(isRepositoryPath));
    const bySession = groupBy(
      changes.filter(({ path }) => shared.has(path)),
      ({ session }) => session,
    );
    const files = new Map([...bySession].map(([id, own]) => [id, unique(own.map(({ path }) => path))]));
    const version = JSON.stringify([EXCERPT_VERSION, scope, birth, store.choices.settings.secretPatterns]);
    return new Outbox(link, scope, await store.choices.redactor(), rows, files, (path) => shared.has(path), version);
  }

  /** Redacted once more, as the rules may have grown since it was archived. */
  excerptOf(row: IndexedSession): SessionLog | undefined {
    const log = this.link.parts.store.sessions.logOf(row);
    const files = new Set(this.files.get(row.id));
    const moved = log?.events.flatMap((event) =>
      event.kind === 'edit' && files.has(event.path) ? (event.movedFrom ?? []) : [],
    );
    for (const path of moved?.filter(isRepositoryPath) ?? []) files.add(path);
    const redacted = log && { ...log, events: log.events.map((event) => sanitize(event, this.redactor)) };
    return redacted && excerptOf(redacted, this.scope, (path) => files.has(path) || this.isInRepository(path));
  }

  async compareWith(onServer: readonly OwnSession[], { onProgress, signal }: TeamControl): Promise<Difference> {
    const { store } = this.link.parts;
    const { machine, digests: known } = this.link.state.current;
    const { team, forgotten } = store.choices.chosen;
    const theirs = new Map(onServer.map((each) => [entryNameOf(each), each]));
    const difference: Difference = { send: [], withdraw: [], skipped: [], unchanged: 0, digests: {} };
    const wanted = new Set<string>();
    await mapPaced(this.rows.entries(), ([at, row]) => {
      signal?.throwIfAborted();
      onProgress?.({ share: at / this.rows.length });
      const { entry, agent, session, segments, id } = row;
      const skip = (reason: string): unknown => difference.skipped.push({ agent, session, reason });
      if (team.private.includes(entry)) return skip('it is private');
      if (!this.files.has(id)) return skip('it changed no file of this repository');
      wanted.add(entry);
      const version = hashOf(this.version, segments, ...(this.files.get(id) ?? [])).toString(36);
      const excerpt = known[entry]?.[0] === version ? undefined : this.excerptOf(row);
      const digest = known[entry]?.[0] === version ? known[entry][1] : excerpt && digestOf(excerpt);
      if (digest === undefined) return skip('its archive is damaged');
      difference.digests[entry] = [version, digest];
      const there = theirs.get(entry);
      const isOthers = there !== undefined && there.machine !== machine;
      if (there?.digest === digest) return difference.unchanged++;
      if (isOthers && there.digest === null && !team.sharedAgain.includes(entry))
        return skip('it was withdrawn on another machine');
      if (isOthers && (there.ended ?? 0) > row.ended) return skip('another machine has sent a later state of it');
      return difference.send.push({ row, digest });
    });
    // What is merely missing here stays shared: the archive may have been lost.
    const archived = store.archive.list();
    for (const [entry, { agent, session, digest, machine: sender }] of theirs) {
      const isUnwanted =
        team.private.includes(entry) ||
        Object.hasOwn(forgotten, entry) ||
        (sender === machine && archived.has(entry) && !wanted.has(entry));
      if (digest !== null && isUnwanted) difference.withdraw.push({ agent, session });
    }
    return difference;
  }
}
