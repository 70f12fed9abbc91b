import { unique } from '../support/collections';
import type { SessionEvent, SessionLog } from '../transcripts/session';

/** A title has no time of its own, and must not hold back the events behind it. */
const comesBefore = (old: SessionEvent, event: SessionEvent): boolean => old.kind === 'title' || old.time <= event.time;

/** Interleaves by time while each side keeps its own order, which clocks that jump cannot be trusted to give. */
function interleave(before: readonly SessionEvent[], later: readonly SessionEvent[]): SessionEvent[] {
  const known = new Set(before.map(({ key }) => key));
  // A reply that was read while it was still being written comes again, longer.
  const again = new Map(later.flatMap((event) => (known.has(event.key) ? [[event.key, event] as const] : [])));
  const earlier = again.size > 0 ? before.map((event) => again.get(event.key) ?? event) : before;
  const merged: SessionEvent[] = [];
  let next = 0;
  for (const event of later.filter(({ key }) => !known.has(key))) {
    for (let old = earlier[next]; old && comesBefore(old, event); old = earlier[++next]) merged.push(old);
    merged.push(event);
  }
  return merged.concat(earlier.slice(next));
}

/** Two parts of one session as a whole. */
export function mergeLogs(earlier: SessionLog, later: SessionLog): SessionLog {
  return {
    ...earlier,
    folders: unique([...earlier.folders, ...later.folders]),
    branch: earlier.branch ?? later.branch,
    remote: earlier.remote ?? later.remote,
    continues: earlier.continues ?? later.continues,
    events: interleave(earlier.events, later.events),
  };
}
