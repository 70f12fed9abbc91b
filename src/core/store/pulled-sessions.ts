import { entryNameOf } from '../archive/archive';
import type { Index } from '../index/index';
import type { SessionEvent, SessionLog } from '../transcripts/session';
import type { Store } from './store';

type Named = Pick<SessionLog, 'agent' | 'session'> & { owner: string };

const wordingOf = (event: SessionEvent): string => JSON.stringify({ ...event, time: 0 });

/** Whether something that was said is no longer there. A title or a place holder may change as a session grows. */
function takesBack(before: SessionLog, after: SessionLog): boolean {
  const kept = new Set(after.events.map(wordingOf));
  const isContent = (event: SessionEvent): boolean => event.kind !== 'title' && !('text' in event && event.text === '');
  return before.events.some((event) => isContent(event) && !kept.has(wordingOf(event)));
}

/** Keeps the copies of teammates' sessions as the server has them. Only within the store's `write`. */
export class PulledSessions {
  private readonly replaced: [entry: string, segments: number[]][] = [];
  private mustPurge = false;

  constructor(
    private readonly store: Store,
    private readonly index: Index,
  ) {}

  /** The user's own record of a session is the better one. */
  put(log: SessionLog): 'added' | 'updated' | undefined {
    const { store } = this;
    const [entry, own] = [entryNameOf(log), entryNameOf({ ...log, owner: undefined })];
    if (store.choices.exclusions.hasForgotten(log) || store.sessions.segmentsOf(own).length > 0) return undefined;
    const before = store.sessions.archived(log);
    if (JSON.stringify(before) === JSON.stringify(log)) return undefined;
    this.mustPurge ||= before !== undefined && takesBack(before, log);
    this.replaced.push([entry, store.sessions.segmentsOf(entry)]);
    store.sessions.replace(this.index, log);
    return before ? 'updated' : 'added';
  }

  remove(named: Named): 'removed' | undefined {
    const entry = entryNameOf(named);
    if (this.store.sessions.segmentsOf(entry).length === 0) return undefined;
    this.store.archive.removeAll(entry);
    this.mustPurge = true;
    return 'removed';
  }

  /** True if the index was built anew, which alone rids it of a text. */
  async finish(): Promise<boolean> {
    if (this.mustPurge) await this.store.reindex();
    else this.store.save();
    // Only now, as other processes go by the saved index.
    for (const [entry, segments] of this.replaced) this.store.archive.remove(entry, segments);
    return this.mustPurge;
  }
}
