import type { Backlink } from '../notes/links/links';
import type { PlacedNote } from '../notes/placed-note';
import { gistOfCommit } from '../quoting/commit-gist';
import type { Focus } from '../quoting/focus';
import { explains } from '../quoting/prose';
import { type CardRow, MAX_QUOTE, changeRows, requestLabelOf } from '../quoting/rows';
import { SOURCE_NAMES, type CodeRecord } from '../records/record';
import { leadAmong, recorderOf, shareOf, writerOf } from '../records/wording';
import { dayOf } from '../text/dates';
import { clip, oneLine, plural } from '../text/excerpt';
import { agentOf } from '../transcripts/agent-names';
import { SURE, type Change, type CommitSummary, type Subject } from './answers';
import { fitted } from './card-room';
import { noteRowsOf } from './note-rows';

/** What a hover says, in no particular markup. */
export interface Card extends Subject {
  rows: CardRow[];
  byline?: string;
  conversation?: { session: string; turn: number; path: string };
}

export interface CardFacts extends Subject {
  notes: readonly PlacedNote[];
  reliedOnBy: readonly Backlink[];
  origin: Change | null;
  /** The turn, other than the origin, that wrote most of today's lines, and how many such turns there are. */
  main: { change?: Change; count: number };
  commits: readonly CommitSummary[];
  records: readonly CodeRecord[];
  focus: Focus;
  /** In lines of code, of which one line of a notebook's file may hold many. */
  length?: number;
}

const MAX_ROWS_BEFORE_COMMIT = 3;
const MAX_ASIDE = 160;
export const authorOf = (change: Pick<Change, 'agent' | 'owner' | 'confidence'>): string =>
  change.confidence < SURE ? `Probably ${agentOf(change)} (a weak match)` : agentOf(change);

/** Undefined where there is nothing to say. */
export function cardOf(facts: CardFacts): Card | undefined {
  const {
    notes,
    reliedOnBy,
    origin,
    main,
    commits,
    records,
    focus,
    length = facts.end - facts.start + 1,
    ...subject
  } = facts;
  const rows = noteRowsOf(notes, reliedOnBy, MAX_QUOTE);

  const { change, count } = main;
  const record = origin ? undefined : leadAmong(records, commits, change);
  const isOlder = commits.some(({ introduced, hash }) => introduced && hash !== record?.commit);
  const recordByline =
    record &&
    [writerOf(record), dayOf(record.time), shareOf(record, { length, isOlder }), recorderOf(record)].join(' · ');
  if (origin) {
    const carrier = commits.findLast(({ sessions }) => sessions.includes(origin.session));
    rows.push(...changeRows(origin, MAX_QUOTE, carrier !== undefined));
    // A commit names the feature that the code came with, which a request in mid-conversation often does not.
    if (
      carrier &&
      carrier.subject !== origin.reason &&
      rows.length <= MAX_ROWS_BEFORE_COMMIT &&
      origin.askedFrom !== 'plan'
    )
      rows.push(
        commitRow(
          'Commit',
          origin.reason || origin.context?.from === 'commit' ? { ...carrier, body: '' } : carrier,
          focus,
        ),
      );
    // What was asked at the start may say little about code that has since been written anew.
    if (change?.reason && explains(change.reason) && change.lines > length / 2 && change.reason !== origin.reason)
      rows.push({ label: 'Reworked', text: clip(change.reason, MAX_ASIDE), isQuote: true, remark: dayOf(change.time) });
  } else if (record && !change) {
    rows.push(...rowsAround(record, commits, focus));
    return { ...subject, rows: fitted(rows), byline: recordByline, conversation: record.conversation };
  } else {
    const recorded = record ? recordRows(record, MAX_QUOTE, true).slice(0, 2) : [];
    // The byline is the transcript's here, and must not seem to vouch for the record.
    if (recordByline) rows.push({ label: 'Created', text: recordByline, isQuote: false }, ...recorded);
    if (recorded.length === 0) rows.push(...commitRows(change ? commits.slice(-1) : commits, focus));
    if (change)
      rows.push(
        ...changeRows(change).map((row) =>
          row.label === requestLabelOf(change) ? { ...row, label: 'Changed for' } : row,
        ),
      );
  }

  const lead = origin ?? change;
  if (!lead) return rows.length > 0 ? { ...subject, rows: fitted(rows) } : undefined;
  const since = origin && count > 0 ? [`changed ${['once', 'twice'][count - 1] ?? `${count} times`} since`] : [];
  const share =
    lead.lines === 0
      ? 'wrote the first version'
      : `${origin ? 'wrote' : 'changed'} ${lead.lines} of ${plural(length, 'line')}`;
  const byline = [
    authorOf(lead),
    dayOf(lead.time),
    share,
    ...(lead.abandoned ? ['in a turn that was taken back'] : []),
    ...since,
  ].join(' · ');
  return {
    ...subject,
    rows: fitted(rows),
    byline,
    conversation: { session: lead.session, turn: lead.turn, path: lead.path },
  };
}

/** What a record quotes. On a card, a model's summary only stands in for the words of the conversation. */
export function recordRows(record: CodeRecord, limit = Infinity, isOnCard = false): CardRow[] {
  // Nothing ties such a request to the code, unless the session is known to have created it.
  const isTooWeak = isOnCard && record.askedIsUntraced && !record.introduced;
  const quotes = (isTooWeak || record.isRepeat ? [] : changeRows(record, limit, isOnCard)).map((row) =>
    record.askedIsUntraced ? { ...row, remark: 'in that session, perhaps about other code' } : row,
  );
  const { intent, outcome, learnings = [] } = record.summary ?? {};
  const remark = `written by a model for ${SOURCE_NAMES[record.source]}`;
  const row = (label: string, text?: string): CardRow[] =>
    text ? [{ label, text: clip(text, limit), isQuote: true, remark }] : [];
  const found = learnings.flatMap((text) => row('Finding', text));
  if (!isOnCard) return [...quotes, ...row('Summary', intent), ...row('Outcome', outcome), ...found];
  return [...quotes, ...(quotes.length === 0 ? row('Summary', intent) : []), ...found.slice(0, record.reason ? 0 : 1)];
}

/** A record's rows, and the commits that place it. */
function rowsAround(record: CodeRecord, commits: readonly CommitSummary[], focus: Focus): CardRow[] {
  const quoted = recordRows(record, MAX_QUOTE, true);
  const carrier = commits.find(({ hash }) => hash === record.commit);
  const first = commits.findLast(({ introduced }) => introduced);
  if (quoted.length === 0) return commitRows(commits, focus);
  if (!first || first === carrier)
    return [
      ...quoted,
      ...(carrier ? [commitRow('Commit', record.reason ? { ...carrier, body: '' } : carrier, focus)] : []),
    ];
  const asLater = (row: CardRow): CardRow =>
    row.label === requestLabelOf(record) ? { ...row, label: 'Changed for' } : row;
  return [...commitRows([first], focus), ...quoted.map(asLater)];
}

function commitRow(label: string, commit: CommitSummary, focus: Focus): CardRow {
  const { subject, hash, author, time } = commit;
  const gist = gistOfCommit(commit, focus);
  const text = clip(oneLine(gist ? `${subject} — ${gist}` : subject), MAX_QUOTE);
  return { label, text, isQuote: true, remark: `${hash.slice(0, 7)} · ${author} · ${dayOf(time)}` };
}

function commitRows(commits: readonly CommitSummary[], focus: Focus): CardRow[] {
  const [first, last] = [commits.at(-1), commits[0]];
  return [
    ...(first ? [commitRow(first.introduced ? 'First commit' : 'Commit', first, focus)] : []),
    ...(last && last !== first ? [commitRow('Last commit', last, focus)] : []),
  ];
}
