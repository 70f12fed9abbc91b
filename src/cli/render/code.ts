import type { PlacedNote } from '../../core/notes/placed-note';
import { sourceIdOf } from '../../core/evidence/quotation';
import { changeRows, quotationRow, type CardRow } from '../../core/evidence/rows';
import type { Explained } from '../../core/explaining/explanations';
import type { CodeRecord } from '../../core/records/record';
import { recorderOf, shareOf, writerOf } from '../../core/records/wording';
import { turnId } from '../../core/sessions/ids';
import { dayOf, momentOf } from '../../core/text/dates';
import { clip, oneLine, plural } from '../../core/text/excerpt';
import { agentOf } from '../../core/transcripts/agent-names';
import {
  inOrder,
  SURE,
  type Change,
  type CommitSummary,
  type FileBlame,
  type History,
  type HistoryEvent,
  type Subject,
  type Why,
} from '../../core/why/answers';
import { authorOf, citationRows, explanationRow, recordRows, WRITTEN_FOR } from '../../core/why/card';
import { noteRow, relianceRow } from '../../core/why/note-rows';
import { bold, dim } from '../output/colours';
import { diffOf, indented, labelled } from './layout';

const MAX_COMMITS = 5;
const MAX_RECORDS = 5;
const NOTHING_KNOWN = 'No note, transcript or commit explains this.';

const headingOf = ({ path, symbol, start, end }: Subject): string =>
  `${symbol ? `${bold(symbol)}  ` : ''}${path}:${start}-${end}`;

const rowLine = ({ label, text, isQuote, remark }: CardRow): string =>
  labelled(label, (isQuote ? `"${text}"` : text) + (remark ? `  ${dim(`(${remark})`)}` : ''));

/** With what to give to `backstory show`. */
const citedLine = (row: CardRow): string => {
  const { id = '', conversation } = row.source ?? {};
  return rowLine({
    ...row,
    remark: [row.remark ?? (conversation ? '' : sourceIdOf(id)), conversation && sourceIdOf(id)]
      .filter(Boolean)
      .join(' · '),
  });
};

const noteLines = (note: PlacedNote): string => rowLine(noteRow(note, Infinity));

/** `told` are the rows that stand above it, which are not repeated. */
function changeLines(verb: string, change: Change, told: readonly CardRow[] = []): string {
  const facts = [
    authorOf(change),
    momentOf(change.time),
    `${plural(change.lines, 'line')} of today's`,
    turnId(change.session, change.turn),
  ];
  return [
    labelled(verb, dim(facts.join(' · '))),
    ...changeRows(change, Infinity)
      .filter(({ text }) => !told.some(({ source }) => source?.quote.includes(text)))
      .map(rowLine),
  ].join('\n');
}

function recordLines(record: CodeRecord): string {
  const { time, commit, session } = record;
  const facts = [
    writerOf(record),
    momentOf(time),
    shareOf(record),
    commit ? `commit ${commit.slice(0, 7)}` : 'not committed',
    ...(session ? [`session ${session}`] : []),
    recorderOf(record),
  ];
  return [labelled('Recorded', dim(facts.join(' · '))), ...recordRows(record).map(rowLine)].join('\n');
}

function commitLine({ hash, subject, author, time, introduced, sessions }: CommitSummary): string {
  const behind = sessions.length > 0 ? ` · from session ${sessions.join(', ')}` : '';
  return labelled(
    introduced ? 'First commit' : 'Commit',
    `${hash.slice(0, 7)} "${subject}" · ${author} · ${dayOf(time)}${behind}`,
  );
}

export function renderWhy(why: Why): string {
  const { notes, reliedOnBy, origin, changes, commits, records, card, evidence = [] } = why;
  // Notes and records are printed in full, each in its own place.
  const told = card?.rows.filter(({ source, isByModel, label }) => source ?? isByModel ?? label === WRITTEN_FOR) ?? [];
  const shownCommits =
    commits.length > MAX_COMMITS ? [...commits.slice(0, MAX_COMMITS - 1), ...commits.slice(-1)] : commits;
  const more = commits.length - shownCommits.length;
  const shownRecords =
    records.length > MAX_RECORDS ? [...records.slice(0, 1), ...records.slice(1 - MAX_RECORDS)] : records;
  const moreRecords = records.length - shownRecords.length;
  const parts = [
    [...notes.map(noteLines), ...reliedOnBy.map((link) => rowLine(relianceRow(link, Infinity)))].join('\n'),
    told.map(citedLine).join('\n'),
    origin ? changeLines('Created', origin, told) : '',
    ...changes.map((change) => changeLines('Changed', change, told)),
    ...shownRecords.map(recordLines),
    moreRecords > 0 ? labelled('', `and ${plural(moreRecords, 'more record')} in backstory history`) : '',
    [
      ...shownCommits.map(commitLine),
      ...(more > 0 ? [labelled('', `and ${more} more in backstory history`)] : []),
    ].join('\n'),
    evidence.length > 0
      ? [bold('Evidence, the best first'), ...evidence.map(quotationRow).map(citedLine)].join('\n')
      : '',
  ].filter(Boolean);
  return [headingOf(why), ...(parts.length > 0 ? parts : [NOTHING_KNOWN])].join('\n\n');
}

export const renderExplained = (explained: Explained): string =>
  [headingOf(explained), rowLine(explanationRow(explained)), ...citationRows(explained).map(citedLine)].join('\n');

function eventLines(event: HistoryEvent | ({ type: 'record' } & CodeRecord)): string {
  if (event.type === 'record') return recordLines(event);
  if (event.type === 'note')
    return `${noteLines(event)}\n${labelled('', [event.author, momentOf(event.time), event.file].filter(Boolean).join(' · '))}`;
  // A commit's diff only repeats that of the sessions behind it.
  if (event.type === 'commit' && event.sessions.length > 0) return commitLine(event);
  const head =
    event.type === 'commit' ? commitLine(event) : changeLines(event.type === 'created' ? 'Created' : 'Changed', event);
  return [head, indented(diffOf(event.hunks), '    ')].filter(Boolean).join('\n');
}

export function renderHistory(history: History): string {
  const events = inOrder([
    ...history.events,
    ...history.records.map((record) => ({ type: 'record' as const, ...record })),
  ]);
  return [headingOf(history), ...(events.length > 0 ? events.map(eventLines) : [NOTHING_KNOWN])].join('\n\n');
}

export function renderBlame({ path, ranges }: FileBlame): string {
  const lines = ranges.map(({ start, end, session, turn, agent, owner, time, asked, confidence }) => {
    const place = (start === end ? `${start}` : `${start}-${end}`).padEnd(10);
    const who = `${confidence < SURE ? '?' : ' '}${turnId(session, turn)}  ${agentOf({ agent, owner })}, ${dayOf(time)}`;
    return `  ${place}${dim(who)}  ${asked ? `"${clip(oneLine(asked), 80)}"` : ''}`.trimEnd();
  });
  return [bold(path), ...(lines.length > 0 ? lines : ['  No transcript explains any of its lines.'])].join('\n');
}
