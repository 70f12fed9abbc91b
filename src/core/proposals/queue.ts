import type { Note } from '../notes/note';
import type { Parts } from '../parts';
import { suspicionOf } from '../privacy/suspicion';
import { mapPaced } from '../support/pacing';
import type { Finding } from './finding';
import { Harvest } from './harvest';
import { gistOf, Said, type Gist } from './likeness';
import type { Proposal } from './results';
import type { Subject } from './subjects';

export interface Entry {
  proposal: Proposal;
  subject: Subject;
}

/** Each best first. */
export interface Queue {
  waiting: Entry[];
  dismissed: Entry[];
}

const SOURCES = { turn: 'conversation', commit: 'commit', capture: 'capture' } as const;

/** In an accepted note, so that a teammate's queue knows it too, however it was reworded. */
export const originOf = (id: string): string => `proposal:${id}`;

const readings = new WeakMap<Finding, { gist: Gist; held?: string }>();
const gists = new WeakMap<Note, Gist>();

function readingOf(finding: Finding): { gist: Gist; held?: string } {
  const { title, evidence } = finding;
  const reading = readings.get(finding) ?? {
    gist: gistOf(title, evidence.quote),
    held: suspicionOf([title, ...Object.values(evidence).map(String)].join('\n')),
  };
  readings.set(finding, reading);
  return reading;
}

function gistOfNote(note: Note): Gist {
  const gist = gists.get(note) ?? gistOf(note.title, `${note.why} ${note.how}`.slice(0, 2000));
  gists.set(note, gist);
  return gist;
}

function entryOf(finding: Finding, subject: Subject): Entry {
  const { id, title, evidence, score } = finding;
  const kind = finding.kind === 'rule' && subject.path !== undefined ? 'constraint' : finding.kind;
  const target = subject.path && [subject.path, subject.symbol ?? []].flat().join('#');
  const { held } = readingOf(finding);
  const source = SOURCES[evidence.kind];
  return {
    subject,
    proposal: { id, kind, title, why: evidence.quote, target, source, evidence, score: Number(score.toFixed(1)), held },
  };
}

/** Of equals the earliest comes first, so that a repeat does not take its place. */
const byMerit = (a: Finding, b: Finding): number =>
  b.score - a.score || a.evidence.time - b.evidence.time || a.id.localeCompare(b.id);

/** `added` are findings that are not on the shelf yet. */
export async function queueOf(parts: Parts, added: readonly Finding[] = []): Promise<Queue> {
  const harvest = Harvest.of(parts);
  const findings = [...(await harvest.findings()), ...added].sort(byMerit);
  const notes = [...(await parts.notebook.ledger()).accounts.values()].map(({ note }) => note);
  const { chosen, exclusions } = parts.store.choices;
  const [origins, dismissed] = [new Set(notes.map(({ origin }) => origin)), new Set(chosen.dismissed)];
  const isAccepted = ({ id }: Finding): boolean => origins.has(originOf(id));

  const said = new Said();
  await mapPaced(notes, (note) => {
    said.add(gistOfNote(note));
  });
  for (const finding of findings)
    if (isAccepted(finding) || dismissed.has(finding.id)) said.add(readingOf(finding).gist);

  const queue: Queue = { waiting: [], dismissed: [] };
  const seen = new Set<string>();
  await mapPaced(findings, async (finding) => {
    const { gist, held } = readingOf(finding);
    const isDismissed = dismissed.has(finding.id);
    if (seen.has(finding.id) || isAccepted(finding) || (held && parts.agent !== undefined)) return;
    if (!isDismissed && said.has(gist)) return;
    const subject = await harvest.subjects.of(finding, (path) => exclusions.excludesPath(path));
    if (!subject) return;
    seen.add(finding.id);
    if (!isDismissed) said.add(gist);
    queue[isDismissed ? 'dismissed' : 'waiting'].push(entryOf(finding, subject));
  });
  return queue;
}
