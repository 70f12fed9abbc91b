import type { Parts } from '../parts';
import { mapPaced } from '../support/pacing';
import { oneLine } from '../text/excerpt';
import type { Ledger } from './ledger';
import { targetsOf } from './links/mentions';
import { isClosed, isInForce, subjectOfNote } from './note';
import type { PlacedNote } from './placed-note';

export interface Finding {
  type:
    | 'broken'
    | 'stale'
    | 'orphaned'
    | 'dead-link'
    | 'flagged'
    | 'contradicted'
    | 'closed-dependency'
    | 'encoding'
    | 'held';
  /** The note's or the correction's file, and the line in it. */
  file: string;
  line: number;
  id?: string;
  title?: string;
  /** For a link, what it names. */
  target?: string;
  message: string;
}

export interface CheckReport {
  /** How many notes were checked: the active and the flagged. */
  notes: number;
  problems: Finding[];
  /** What someone has already noticed, and guessed encodings. They fail no check. */
  warnings: Finding[];
}

type Needs = Pick<Parts, 'notebook' | 'links'>;

const findingOn = ({ id, title, file }: PlacedNote, type: Finding['type'], message: string): Finding => ({
  type,
  file,
  line: 1,
  id,
  title,
  message,
});

export async function checkNotes(parts: Needs, all: readonly PlacedNote[]): Promise<CheckReport> {
  const ledger = await parts.notebook.ledger();
  const notes = all.filter(isInForce);
  const problems: Finding[] = [
    ...ledger.broken.map(({ path, line, reason }): Finding => ({ type: 'broken', file: path, line, message: reason })),
    ...danglingCorrections(ledger),
  ];
  const warnings: Finding[] = [];
  await mapPaced(notes, async (note) => {
    if (note.orphaned) problems.push(findingOn(note, 'orphaned', `${subjectOfNote(note)} is gone`));
    if (note.stale) problems.push(findingOn(note, 'stale', `${subjectOfNote(note)} has changed since the note`));
    problems.push(...(await deadLinksOf(parts, note, ledger)));
    warnings.push(...warningsOn(note, ledger));
    // A code page is only ever guessed. Text that is all ASCII cannot have been misread.
    const doubt = /[^\0-~]/.test(note.title + note.why) && parts.notebook.folder.doubtAbout(note.file);
    if (doubt) warnings.push(findingOn(note, 'encoding', `its file ${doubt}`));
  });
  const byFile = (a: Finding, b: Finding): number => a.file.localeCompare(b.file) || a.line - b.line;
  return { notes: notes.length, problems: problems.sort(byFile), warnings: warnings.sort(byFile) };
}

async function deadLinksOf({ links, notebook }: Needs, note: PlacedNote, ledger: Ledger): Promise<Finding[]> {
  const dead: string[] = [];
  for (const target of targetsOf(note)) if (!(await links.follow(target, note.commit, ledger))) dead.push(target);
  const lines = dead.length > 0 ? notebook.folder.textOf(note.file).split('\n') : [];
  return dead.map((target) => ({
    ...findingOn(note, 'dead-link', `[[${target}]] leads to no file, symbol or note`),
    target,
    line: lines.findIndex((line) => line.includes(`[[${target}`)) + 1 || 1,
  }));
}

/** A note whose file is broken is reported as that, and not again for each of its corrections. */
function danglingCorrections({ accounts, corrections, broken }: Ledger): Finding[] {
  const undone = new Set(corrections.flatMap(({ undoes }) => undoes));
  const isMissing = (id: string): boolean =>
    !accounts.has(id) && !broken.some(({ path }) => path.endsWith(`/${id}.md`));
  return corrections.flatMap(({ id, file, title, note, other }): Finding[] => {
    const target = [note, ...(other === undefined || undone.has(id) ? [] : [other])].find(isMissing);
    return target === undefined
      ? []
      : [
          {
            type: 'dead-link',
            file,
            line: 1,
            id,
            title,
            target,
            message: `it names the note ${target}, which is not there`,
          },
        ];
  });
}

function warningsOn(note: PlacedNote, { accounts }: Ledger): Finding[] {
  const flags = note.history
    .filter(({ action, undone }) => action === 'flag' && !undone)
    .map(({ why }) => oneLine(why));
  return [
    ...(note.state === 'flagged' ? [findingOn(note, 'flagged', flags.join('; ') || 'no reason was given')] : []),
    ...(note.held ? [findingOn(note, 'held', `${note.held}, so agents are not given it`)] : []),
    ...note.contradicts.map((other) => findingOn(note, 'contradicted', `it contradicts ${other}`)),
    ...note.dependsOn.flatMap(({ target = '' }) => {
      const other = accounts.get(target);
      return other && isClosed(other)
        ? [findingOn(note, 'closed-dependency', `it depends on ${target}, which is ${other.state}`)]
        : [];
    }),
  ];
}
