import type { IndexedSession } from '../index/session-table';
import type { Parts } from '../parts';
import type { Store } from '../store/store';
import { mapPaced } from '../support/pacing';
import { toConversation } from '../transcripts/conversation';
import type { Finding } from './finding';
import { findingsOfConversation } from './from-conversation';
import { Shelf } from './shelf';
import { Subjects } from './subjects';

const harvests = new WeakMap<Store, Harvest>();

/** All that was found for one workspace. It is kept in memory, and a session is read again only when it has grown. */
export class Harvest {
  readonly shelf: Shelf;
  readonly subjects: Subjects;
  private readonly store: Store;
  private sessions = new Map<string, Promise<Finding[]>>();

  private constructor({ workspace, store }: Pick<Parts, 'workspace' | 'store'>) {
    this.store = store;
    this.shelf = new Shelf(workspace);
    this.subjects = new Subjects(workspace);
  }

  /** A person's view and the agents' views share one. */
  static of(parts: Pick<Parts, 'workspace' | 'store'>): Harvest {
    const harvest = harvests.get(parts.store) ?? new Harvest(parts);
    harvests.set(parts.store, harvest);
    return harvest;
  }

  async findings(): Promise<Finding[]> {
    const { store, shelf } = this;
    const rows = store.exists() ? await store.read(({ sessions }) => sessions.own()) : [];
    const { signature } = store.choices.exclusions;
    const current = new Map<string, Promise<Finding[]>>();
    const found = await mapPaced(rows, (row) => {
      const version = `${row.entry} ${row.segments} ${signature}`;
      const findings = this.sessions.get(version) ?? this.read(row);
      current.set(version, findings);
      this.sessions.set(version, findings);
      return findings;
    });
    this.sessions = current;
    return [...found.flat(), ...shelf.names().flatMap((name) => shelf.read(name))];
  }

  /** Not through the store's cache of conversations, which would lose those that the hovers need. */
  private async read(row: IndexedSession): Promise<Finding[]> {
    const log = this.store.sessions.logOf(row);
    return log ? findingsOfConversation(toConversation(log)) : [];
  }
}
