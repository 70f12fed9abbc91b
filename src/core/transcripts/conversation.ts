import { clip, plainText } from '../text/excerpt';
import { wordsOf } from '../text/words';
import { bestRecordOf } from './best-record';
import type { Edit, Happening, PromptForm, SessionEvent, SessionLog, Stamped, Title } from './session';

export type Step = Stamped<Exclude<Happening, Title>>;

/** One human prompt and all that follows until the next. */
export interface Turn {
  /** Counts from 1. */
  number: number;
  time: number;
  /** `none` when the record begins in the middle of the work. */
  form: PromptForm | 'none';
  prompt: string;
  steps: Step[];
}

export interface Conversation extends Omit<SessionLog, 'events'> {
  title: string;
  started: number;
  ended: number;
  turns: Turn[];
}

const MAX_TITLE = 80;
const MIN_TITLE_WORDS = 4;

export function toConversation({ events: all, ...facts }: SessionLog): Conversation {
  const events = bestRecordOf(all);
  const turns = turnsOf(events);
  const times = turns.flatMap((turn) => [turn.time, turn.steps.at(-1)?.time ?? turn.time]).sort((a, b) => a - b);
  return { ...facts, title: titleOf(events, turns), started: times[0] ?? 0, ended: times.at(-1) ?? 0, turns };
}

function turnsOf(events: readonly SessionEvent[]): Turn[] {
  const turns: Omit<Turn, 'number'>[] = [];
  for (const event of events) {
    if (event.kind === 'title') continue;
    const current = turns.at(-1);
    if (event.kind === 'prompt' && (event.form !== 'brief' || !current)) {
      turns.push({ time: event.time, form: event.form, prompt: event.text, steps: [] });
    } else if (current) {
      current.steps.push(event);
    } else {
      turns.push({ time: event.time, form: 'none', prompt: '', steps: [event] });
    }
  }
  // Commands such as /clear and /model never reach the model.
  const ledToWork = (turn: Omit<Turn, 'number'>): boolean => turn.steps.some((step) => step.kind !== 'marker');
  return turns
    .filter((turn) => (turn.form !== 'command' && turn.form !== 'none') || ledToWork(turn))
    .map((turn, at) => ({ number: at + 1, ...turn }));
}

/** One line that stands for a turn in a list. */
export function headlineOf(turn: Turn, limit: number): string {
  const text = (turn.prompt || turn.steps.find((step) => step.kind === 'reply')?.text || '(no prompt recorded)').slice(
    0,
    2000,
  );
  const heading = turn.form === 'plan' ? /^#+ (?:Plan: )?(.+)/m.exec(text)?.[1] : undefined;
  return clip(plainText(heading ?? text), limit);
}

function titleOf(events: readonly SessionEvent[], turns: readonly Turn[]): string {
  const titles = events.filter((event) => event.kind === 'title').filter((title) => title.text.trim());
  const given = titles.findLast((title) => title.byUser) ?? titles.at(-1);
  if (given) return clip(plainText(given.text), MAX_TITLE);
  const telling =
    turns.slice(0, 5).find((turn) => wordsOf(turn.prompt.slice(0, 200)).length >= MIN_TITLE_WORDS) ?? turns[0];
  return telling ? headlineOf(telling, MAX_TITLE) : 'Untitled session';
}

export const isShared = ({ form }: Pick<Turn, 'form'>): boolean => form !== 'unshared';

export function editsOf(turn: Turn): Stamped<Edit>[] {
  return turn.steps.filter((step) => step.kind === 'edit');
}
