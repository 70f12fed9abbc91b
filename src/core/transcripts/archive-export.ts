import * as v from 'valibot';
import { groupBy } from '../support/collections';
import type { RecordFormat } from './agent';
import { isSupplement, type SessionEvent, type SessionLog } from './session';

/** An exported archive is gzipped JSON Lines: this header, then one session a line. */
export const EXPORT_HEADER = { backstoryExport: 1 };

const Text = v.string();
const Flag = v.optional(v.literal(true));
const Whole = v.pipe(v.number(), v.safeInteger());
const Run = v.object({
  outcome: v.picklist(['passed', 'failed', 'unknown']),
  checks: v.array(Text),
  problems: v.optional(v.array(v.object({ text: Text, place: v.optional(Text) }))),
});
const stamp = {
  key: Whole,
  time: v.pipe(v.number(), v.minValue(0), v.maxValue(8.64e15)),
  subagent: Flag,
  undated: Flag,
  secondHand: v.optional(v.picklist([1, 2])),
  cause: v.optional(Whole),
};
const Event = v.variant('kind', [
  v.object({
    ...stamp,
    kind: v.literal('prompt'),
    form: v.picklist(['typed', 'queued', 'command', 'plan', 'brief', 'unshared']),
    text: Text,
    attachments: v.optional(v.array(Text)),
    position: v.optional(Whole),
  }),
  v.object({ ...stamp, kind: v.literal('reply'), text: Text }),
  v.object({ ...stamp, kind: v.literal('plan'), text: Text, approved: v.boolean() }),
  v.object({ ...stamp, kind: v.literal('answer'), question: Text, text: Text }),
  v.object({
    ...stamp,
    kind: v.literal('tool'),
    name: Text,
    detail: Text,
    error: v.optional(Text),
    run: v.optional(Run),
  }),
  v.object({ ...stamp, kind: v.literal('marker'), what: v.picklist(['interrupted', 'compacted']) }),
  v.object({ ...stamp, kind: v.literal('title'), text: Text, byUser: v.boolean() }),
  v.object({
    ...stamp,
    kind: v.literal('edit'),
    path: Text,
    action: v.picklist(['create', 'update', 'write', 'delete']),
    movedFrom: v.optional(Text),
    hunks: v.array(v.object({ line: v.optional(v.number()), lines: v.array(Text) })),
    partial: Flag,
    viaShell: Flag,
  }),
]);
const Count = v.optional(Whole);
const AddedEvent = v.variant('kind', [
  v.object({ ...stamp, kind: v.literal('rewind'), to: Count, turns: Count, position: Count }),
  v.object({ ...stamp, kind: v.literal('thinking'), text: Text }),
  v.object({ ...stamp, kind: v.literal('report'), text: Text, from: v.optional(Text), brief: Count }),
  v.object({ ...stamp, kind: v.literal('document'), path: Text, text: Text }),
  v.object({ ...stamp, kind: v.literal('task'), text: Text, active: Flag }),
]);
/** It becomes part of a file's name. */
export const AgentId = v.pipe(Text, v.regex(/^[a-z][a-z\d-]{0,40}$/));
const PortableLog = v.object({
  agent: AgentId,
  session: Text,
  folders: v.array(Text),
  branch: v.optional(Text),
  continues: v.optional(Text),
  events: v.array(Event),
  /** Each with the number of `events` that come before it. */
  addedEvents: v.optional(v.array(v.tuple([Whole, AddedEvent])), []),
});

/** A session from an export or from the team's database. */
export const LogSchema = v.pipe(
  PortableLog,
  v.transform(({ events, addedEvents, ...facts }): SessionLog => {
    const added = groupBy(addedEvents, ([at]) => Math.max(0, Math.min(at, events.length)));
    const addedAt = (at: number): SessionEvent[] => added.get(at)?.map(([, event]) => event) ?? [];
    return { ...facts, events: [...addedAt(0), ...events.flatMap((event, at) => [event, ...addedAt(at + 1)])] };
  }),
);

/**
 * A session as it is exported or pushed. The first release refuses a session with a kind of event that it does not know,
 * so those kinds travel in a list of their own, which it passes over.
 */
export function portable({ agent, session, folders, branch, continues, events: all }: SessionLog): object {
  const events: SessionEvent[] = [];
  const addedEvents: [number, SessionEvent][] = [];
  for (const event of all)
    if (event.kind === 'rewind' || isSupplement(event)) addedEvents.push([events.length, event]);
    else events.push(event);
  return { agent, session, folders, branch, continues, events, ...(addedEvents.length > 0 && { addedEvents }) };
}

export const archiveExport: RecordFormat = {
  recognises: (record) => typeof record.backstoryExport === 'number',

  createReader({ report }) {
    const logs: SessionLog[] = [];
    return {
      read(record) {
        if (Number(record.backstoryExport) > EXPORT_HEADER.backstoryExport)
          throw new Error('it was exported by a newer Backstory; upgrade to import it');
        const parsed = v.safeParse(LogSchema, record);
        if (parsed.success) logs.push(parsed.output);
        else if (!('backstoryExport' in record))
          report(`a session was left out, as its ${v.getDotPath(parsed.issues[0]) ?? 'record'} is not valid`);
      },
      finish: () => logs,
    };
  },
};
