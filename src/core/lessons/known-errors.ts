import { usageError } from '../errors';
import type { IndexedSpell } from '../index/lesson-table';
import type { IndexedSession } from '../index/session-table';
import { redact } from '../privacy/redact';
import type { Store } from '../store/store';
import { groupBy, unique } from '../support/collections';
import { mapPaced } from '../support/pacing';
import { linesOfOutput, problemsIn } from '../transcripts/runs/problems';
import { isSameError, isTelling, signatureOf } from '../troubles/signature';
import { spellsOf, type ErrorOutcome, type Spell } from '../troubles/spells';
import { commandOf, workOf } from '../troubles/work';
import { evidenceOf } from './evidence';
import { changesOf } from './fix';
import type { ErrorsRequest, KnownError, KnownErrors, Occurrence } from './results';

const LIMITS = { found: 5, recurring: 10, occurrences: 3, pastedProblems: 200 };
/** A paste of so few lines was picked by hand, and may begin or end within the error. */
const EXCERPT_LINES = 3;
const USEFULNESS: readonly ErrorOutcome[] = ['fixed', 'unchanged', 'never-passed'];

type Group = readonly IndexedSpell[];

const sessionsIn = (group: Group): number => unique(group.map(({ session }) => session)).length;
const usefulnessOf = ({ outcome, direct }: IndexedSpell): number => 2 * USEFULNESS.indexOf(outcome) - direct;

/** In the order in which the log has them. */
async function matching(groups: ReadonlyMap<string, Group>, text: string): Promise<Group[]> {
  const lines = linesOfOutput(redact(text)).filter(Boolean);
  const isExcerpt = lines.length <= EXCERPT_LINES;
  const problems = isExcerpt ? [] : problemsIn(lines, LIMITS.pastedProblems).map((problem) => problem.text);
  const candidates = problems.length > 0 ? problems : lines.slice(-LIMITS.pastedProblems);
  const found = await mapPaced(unique(candidates.map(signatureOf)).filter(isTelling), (pasted) => {
    const exact = groups.get(pasted);
    return exact
      ? [exact]
      : [...groups].flatMap(([known, group]) => (isSameError(pasted, known, isExcerpt) ? [group] : []));
  });
  return unique(found.flat());
}

const recurring = (groups: Iterable<Group>): Group[] =>
  [...groups].filter(({ length }) => length > 1).sort((a, b) => sessionsIn(b) - sessionsIn(a) || b.length - a.length);

/** One failure prints many lines. An error that mostly came with those before it adds nothing. */
function withoutEchoes(groups: readonly Group[]): Group[] {
  const seen = new Set<number>();
  return groups.filter((group) => {
    const isNew = group.filter(({ run }) => !seen.has(run)).length >= group.length / 2;
    for (const { run } of group) seen.add(run);
    return isNew;
  });
}

function occurrenceOf(session: IndexedSession, spell: Spell): Occurrence {
  const { last, problem, runs, outcome, passed } = spell;
  return {
    command: commandOf(last),
    failed: evidenceOf(session, last, problem.text),
    runs,
    outcome,
    fix: passed && { ...changesOf(spell), passed: evidenceOf(session, passed, commandOf(passed)) },
  };
}

export async function knownErrors(store: Store, { text, limit }: ErrorsRequest): Promise<KnownErrors> {
  if (text?.trim() === '') throw usageError('The error is empty. Give a line of it, or a whole log.');
  const { rows, sessions } = await store.read((index) => {
    store.sessions.learn(index);
    return {
      rows: index.lessons.spells(),
      sessions: new Map(index.sessions.all().map((session) => [session.id, session])),
    };
  });
  const groups = groupBy(
    rows.filter(({ signature }) => isTelling(signature)),
    ({ signature }) => signature,
  );
  const found = withoutEchoes(text === undefined ? recurring(groups.values()) : await matching(groups, text));

  const spellsBySession = new Map<number, Spell[]>();
  const load = (row: IndexedSpell): Occurrence[] => {
    const session = sessions.get(row.session);
    if (!session) return [];
    const spells =
      spellsBySession.get(session.id) ?? spellsOf(workOf(store.sessions.conversationOf(session)?.turns ?? []));
    spellsBySession.set(session.id, spells);
    const spell = spells.find(({ first, signature }) => first.key === row.run && signature === row.signature);
    return spell ? [occurrenceOf(session, spell)] : [];
  };
  const shown = found.slice(0, limit ?? (text === undefined ? LIMITS.recurring : LIMITS.found));
  const errors = await mapPaced(shown, async (group): Promise<KnownError[]> => {
    const best = group.toSorted((a, b) => usefulnessOf(a) - usefulnessOf(b)).slice(0, LIMITS.occurrences);
    const occurrences = (await mapPaced(best, load)).flat();
    const message = occurrences[0]?.failed.quote;
    return message ? [{ message, times: group.length, sessions: sessionsIn(group), occurrences }] : [];
  });
  return { errors: errors.flat(), total: found.length };
}
