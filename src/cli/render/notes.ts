import type { CheckReport, Finding } from '../../core/notes/check';
import type { Drift } from '../../core/notes/drift';
import { formatBody } from '../../core/notes/format/note-body';
import type { Backlink } from '../../core/notes/links/mentions';
import { subjectOfNote } from '../../core/notes/note';
import { captionOfDrift, deedOf, marksOf, nameOf } from '../../core/notes/note-words';
import type { PlacedNote } from '../../core/notes/placed-note';
import type { Review } from '../../core/notes/review';
import type { Recorded } from '../../core/notes/scribe';
import { dayOf, momentOf } from '../../core/text/dates';
import { oneLine, plural } from '../../core/text/excerpt';
import { bold, yellow, dim, red } from '../output/colours';
import { diffOf, indented, labelled } from './layout';

const holdText = (held: string): string => `It is held from agents until a person confirms it: ${held}.`;

export const recordedLine = ({ symbol, path, file, held }: Recorded, dryRun?: boolean): string =>
  `${dryRun ? 'Would record' : 'Recorded'} a note on ${symbol ?? path ?? 'the project'} in ${file}${held ? `\n${holdText(held)}` : ''}`;

function headingOf(note: PlacedNote): string {
  const marks = marksOf(note);
  return bold(note.title) + (marks.length > 0 ? yellow(`  [${marks.join(', ')}]`) : '');
}

export function renderNoteList(notes: readonly PlacedNote[]): string {
  const lines = notes.map((note) => {
    const facts = [
      `${note.kind} on ${subjectOfNote(note)}`,
      ...note.tags.map((tag) => `#${tag}`),
      dayOf(note.created),
      note.id,
    ];
    return `${headingOf(note)}\n  ${dim(facts.join(' · '))}`;
  });
  return notes.length > 0 ? [...lines, '', plural(notes.length, 'note')].join('\n') : 'No note was found.';
}

/** The label stands on the first line alone. */
const section = (label: string, lines: readonly string[]): string =>
  lines.map((line, at) => labelled(at === 0 ? label : '', oneLine(line))).join('\n');

export const backlinkLines = (backlinks: readonly Backlink[]): string[] =>
  backlinks.map(
    ({ id, title, subject, assumption }) =>
      `${title} (${subject}, ${id})${assumption ? ` assumes: ${oneLine(assumption)}` : ''}`,
  );

const driftText = (drift: Drift, isGone: boolean): string =>
  `${captionOfDrift(drift, isGone)}\n${indented(diffOf(drift.hunks), '    ')}`;

export function renderReview({ note, drift, links, backlinks, titles }: Review): string {
  const subject = subjectOfNote(note);
  const facts = {
    On: `${subject}${note.recordedOn === subject ? '' : ` (recorded on ${note.recordedOn})`}`,
    Kind: note.kind,
    Tags: note.tags.join(', '),
    By: `${nameOf(note)}, ${momentOf(note.created)}`,
    Commit: note.commit?.slice(0, 7),
    Turn: note.turn,
    Origin: note.origin,
    File: note.file,
  };
  const { score, factors } = note.standing;
  const history = note.history.map((correction) => {
    const { words, other } = deedOf(correction, note.id);
    const deed = other === undefined ? words : `${words} "${titles[other] ?? other}" (${other})`;
    const { why, created, undone } = correction;
    return `${deed} · ${nameOf(correction)} · ${dayOf(created)}${undone ? ' · taken back' : ''}${why && `: ${why}`}`;
  });
  const sections = [
    section('Standing', [score.toFixed(2), ...factors.map(({ weight, reason }) => `× ${weight.toFixed(2)} ${reason}`)]),
    section('History', history),
    section(
      'Dead links',
      links.flatMap(({ target, destination }) => (destination ? [] : [target])),
    ),
    section('Linked from', backlinkLines(backlinks)),
  ];
  return [
    headingOf(note),
    formatBody(note),
    [...Object.entries(facts).map(([label, text]) => text && labelled(label, text)), ...sections]
      .filter(Boolean)
      .join('\n'),
    note.held && holdText(note.held),
    drift && driftText(drift, note.orphaned),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** As compilers print them, so that terminals and CI make links of them. */
const findingLine = (severity: string, { file, line, type, message, title }: Finding): string =>
  `${file}:${line}: ${severity}: ${type}: ${message}${title ? ` ("${title}")` : ''}`;

export function renderCheck({ notes, problems, warnings }: CheckReport): string {
  const isAdrift = problems.some(({ type }) => type === 'stale' || type === 'orphaned');
  return [
    ...problems.map((finding) => findingLine(red('error'), finding)),
    ...warnings.map((finding) => findingLine(yellow('warning'), finding)),
    `Checked ${plural(notes, 'note')}: ${plural(problems.length, 'problem')}, ${plural(warnings.length, 'warning')}.`,
    ...(isAdrift
      ? ['backstory notes show FILE prints the change. Then confirm, correct, move or retire the note.']
      : []),
  ].join('\n');
}
