import { definedIn } from '../support/collections';
import { clip, plainText } from '../text/excerpt';
import { wordsOf } from '../text/words';
import { bestRecordOf } from './best-record';
import type { Edit, SessionEvent, SessionLog, Stamped } from './session';
import { currentTurnsOf, turnsOf, type Turn } from './turns';

export type { Step, Turn } from './turns';

export interface Conversation extends Omit<SessionLog, 'events' | 'retracted' | 'insertions'> {
  title: string;
  started: number;
  ended: number;
  turns: Turn[];
}

const MAX_TITLE = 80;
const MIN_TITLE_WORDS = 4;

export function toConversation(log: SessionLog): Conversation {
  const { agent, session, folders, branch, continues, owner, keptBy, renumberings } = log;
  const facts = { agent, session, folders, ...definedIn({ branch, continues, owner, keptBy, renumberings }) };
  const events = bestRecordOf(log.events);
  const turns = turnsOf(events);
  const times = turns.flatMap((turn) => [turn.time, turn.steps.at(-1)?.time ?? turn.time]).sort((a, b) => a - b);
  return { ...facts, title: titleOf(events, turns), started: times[0] ?? 0, ended: times.at(-1) ?? 0, turns };
}

/** The heading of the plan that a turn's prompt is, or of the document that it only attaches. */
function headingOf({ form, prompt, attachments, supplements }: Turn): string | undefined {
  const attached = !prompt && attachments ? supplements.find(({ kind }) => kind === 'document')?.text : undefined;
  const text = form === 'plan' ? prompt : attached;
  return /^#+ (?:Plan: )?(.+)/m.exec(text?.slice(0, 2000) ?? '')?.[1];
}

/** One line that stands for a turn in a list. */
export function headlineOf(turn: Turn, limit: number): string {
  const { prompt, attachments, steps } = turn;
  const text = prompt || attachments?.join(', ') || steps.find((step) => step.kind === 'reply')?.text;
  return clip(plainText(headingOf(turn) ?? (text || '(no prompt recorded)').slice(0, 2000)), limit);
}

function titleOf(events: readonly SessionEvent[], turns: readonly Turn[]): string {
  const titles = events.filter((event) => event.kind === 'title').filter((title) => title.text.trim());
  const given = titles.findLast((title) => title.byUser) ?? titles.at(-1);
  if (given) return clip(plainText(given.text), MAX_TITLE);
  const current = currentTurnsOf(turns);
  const isTelling = (turn: Turn): boolean =>
    wordsOf(turn.prompt.slice(0, 200)).length >= MIN_TITLE_WORDS || headingOf(turn) !== undefined;
  const telling = current.slice(0, 5).find(isTelling) ?? current[0] ?? turns[0];
  return telling ? headlineOf(telling, MAX_TITLE) : 'Untitled session';
}

export const isShared = ({ form }: Pick<Turn, 'form'>): boolean => form !== 'unshared';

export function editsOf(turn: Turn): Stamped<Edit>[] {
  return turn.steps.filter((step) => step.kind === 'edit');
}
