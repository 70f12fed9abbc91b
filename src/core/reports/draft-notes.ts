import { formatBody } from '../notes/format/note-body';
import { isClosed, isInForce, subjectOfNote } from '../notes/note';
import { deedOf, nameOf } from '../notes/note-words';
import type { CorrectionSummary, PlacedNote } from '../notes/placed-note';
import { mapPaced } from '../support/pacing';
import { dayOf, isWithin } from '../text/dates';
import { capitalised } from '../text/excerpt';
import type { DraftCorrection, DraftData, DraftNote } from './draft-data';
import { gistOf } from './gist';
import { codeOf, embedded, textOf, titleOf, type LinkWriter } from './markdown';
import { type Period } from './period';

type Dated = Pick<PlacedNote, 'file' | 'created'> & Partial<Pick<PlacedNote, 'commit' | 'origin'>>;

/** The others keep a note as it was, and are no news. */
const NEWS = ['flag', 'retire', 'restore', 'supersede', 'contradict'];

export function cautionsOf({
  id,
  state,
  stale,
  orphaned,
  contradicts,
  agent,
  standing,
  history,
}: PlacedNote): string[] {
  const flag = history.findLast(({ action, note, undone }) => action === 'flag' && note === id && !undone);
  return [
    state === 'flagged' && `flagged${flag?.why ? `: ${textOf(gistOf(flag.why))}` : ''}`,
    stale && 'the code has changed since',
    orphaned && 'its code is gone',
    contradicts.length > 0 && 'another note contradicts it',
    agent !== undefined && !standing.confirmed && 'not confirmed by a person',
  ].filter((caution) => caution !== false);
}

/** Whether a note or a correction belongs to the period. In a range of commits, the commit that carries it decides. */
function belongingTo(period: Period, carriers: ReadonlyMap<string, string>): (entry: Dated) => boolean {
  const { range, commits, head } = period;
  const isInRange = (hash: string): boolean => commits.some((each) => each.hash.startsWith(hash.toLowerCase()));
  const span = {
    since: commits.reduce((first, { authored }) => Math.min(first, authored), Infinity),
    until: range?.tip === head ? Infinity : (commits[0]?.time ?? 0),
  };
  return ({ file, created, commit, origin }) => {
    const time = Date.parse(created);
    if (!range || !isWithin(period, time)) return isWithin(period, time);
    // An import brings old notes in with a new commit.
    if (origin !== undefined) return commit === undefined ? isWithin(span, time) : isInRange(commit);
    const carrier = carriers.get(file);
    if (carrier !== undefined) return isInRange(carrier);
    if (commit === undefined) return isWithin(span, time);
    return isInRange(commit) || (range.tip === head && (commit === head || commit === range.base));
  };
}

/** The notes' share of a draft. `isOwn` tells whose entries are wanted. */
export async function draftNotesOf(
  all: readonly PlacedNote[],
  period: Period,
  carriers: ReadonlyMap<string, string>,
  isOwn: (author: string | undefined) => boolean,
): Promise<Pick<DraftData, 'notes' | 'proposals' | 'withdrawn' | 'corrections'>> {
  const inPeriod = belongingTo(period, carriers);
  const belongs = (entry: Dated & { author?: string }): boolean => isOwn(entry.author) && inPeriod(entry);
  const byId = new Map(all.map((note) => [note.id, note]));
  const byAge = (a: Dated, b: Dated): number => a.created.localeCompare(b.created);
  const writeLink: LinkWriter = (target, label) => {
    const title = byId.get(target)?.title;
    return label ?? (title === undefined ? codeOf(target) : `“${title}”`);
  };
  const line = (markdown = ''): string => titleOf(markdown, writeLink);

  const noteOf = (note: PlacedNote): DraftNote => ({
    ...{ id: textOf(note.id), kind: textOf(capitalised(note.kind)), state: note.state, title: line(note.title) },
    ...{ by: textOf(nameOf(note)), date: dayOf(note.created), file: textOf(note.file) },
    on: note.path === undefined ? '' : codeOf(subjectOfNote(note)),
    why: line(gistOf(note.why)),
    details: embedded(formatBody(note), 2, writeLink),
    caution: cautionsOf(note).join('; '),
    rejected: note.rejected.map(({ option, reason }) => ({ option: line(option), reason: line(gistOf(reason)) })),
    tags: note.tags.map(textOf),
  });
  const correctionOf = (correction: CorrectionSummary): DraftCorrection => {
    const { note, why, created } = correction;
    const { words, other } = deedOf(correction, note);
    return {
      ...{ action: textOf(words), id: textOf(note), title: line(byId.get(note)?.title), why: line(gistOf(why)) },
      ...{ by: textOf(nameOf(correction)), date: dayOf(created), other: line(byId.get(other ?? '')?.title ?? other) },
    };
  };

  // A proposal becomes a decision when it is accepted, which may be long after it was written.
  const wasAccepted = ({ history }: PlacedNote): boolean =>
    history
      .filter(({ action, agent }) => action === 'confirm' && agent === undefined)
      .slice(0, 1)
      .some(belongs);
  const notes = all.filter((note) => belongs(note) || (note.agent !== undefined && wasAccepted(note))).sort(byAge);
  // A supersession by a mere proposal has not happened yet, and a flag on a closed note is past.
  const holds = ({ action, undone }: CorrectionSummary, note: PlacedNote): boolean =>
    !undone && NEWS.includes(action) && isClosed(note) === (action === 'retire' || action === 'supersede');
  const corrections = all.flatMap((note) =>
    note.history.filter((each) => each.note === note.id && holds(each, note) && belongs(each)),
  );
  return {
    notes: await mapPaced(notes.filter(isInForce), noteOf),
    proposals: await mapPaced(
      notes.filter(({ state }) => state === 'proposed'),
      noteOf,
    ),
    withdrawn: await mapPaced(notes.filter(isClosed), noteOf),
    corrections: await mapPaced(corrections.sort(byAge), correctionOf),
  };
}
