import { groupBy, unique } from '../support/collections';
import type { SessionEvent, SessionLog } from '../transcripts/session';

/** A title has no time of its own, and must not hold back the events behind it. */
const comesBefore = (old: SessionEvent, event: SessionEvent): boolean => old.kind === 'title' || old.time <= event.time;

/** Interleaves by time while each side keeps its own order, which clocks that jump cannot be trusted to give. */
function interleave(earlier: readonly SessionEvent[], later: readonly SessionEvent[]): SessionEvent[] {
  const merged: SessionEvent[] = [];
  let next = 0;
  for (const event of later) {
    for (let old = earlier[next]; old && comesBefore(old, event); old = earlier[++next]) merged.push(old);
    merged.push(event);
  }
  return merged.concat(earlier.slice(next));
}

function mergeEvents(before: readonly SessionEvent[], { events, retracted, insertions }: SessionLog): SessionEvent[] {
  const gone = new Set(retracted);
  const known = new Set(before.flatMap(({ key }) => (gone.has(key) ? [] : [key])));
  const places = new Map(insertions?.filter(([, next]) => known.has(next)));
  // An event comes again when it has grown, or when more is known about it.
  const again = new Map(events.flatMap((event) => (known.has(event.key) ? [[event.key, event] as const] : [])));
  const inserted = groupBy(
    events.filter(({ key }) => !known.has(key)),
    ({ key }) => places.get(key),
  );
  const isUntouched = gone.size + again.size + places.size === 0;
  const earlier = isUntouched
    ? before
    : before.flatMap((event) =>
        gone.has(event.key) ? [] : [...(inserted.get(event.key) ?? []), again.get(event.key) ?? event],
      );
  return interleave(earlier, inserted.get(undefined) ?? []);
}

const joined = <Item>(first: Item[] | undefined, second: Item[] | undefined): Item[] | undefined =>
  first && second ? [...first, ...second] : (first ?? second);

/** Two parts of one session as a whole. */
export function mergeLogs(earlier: SessionLog, later: SessionLog): SessionLog {
  return {
    ...earlier,
    folders: unique([...earlier.folders, ...later.folders]),
    branch: earlier.branch ?? later.branch,
    remote: earlier.remote ?? later.remote,
    continues: earlier.continues ?? later.continues,
    events: mergeEvents(earlier.events, later),
    retracted: joined(earlier.retracted, later.retracted),
    renumberings: joined(earlier.renumberings, later.renumberings),
  };
}
