import { screened } from '../privacy/screened';
import { Focus } from '../quoting/focus';
import { withoutPastedLog } from '../quoting/pasted-log';
import { closingWordsOf } from '../quoting/proposal';
import { requestBehind, type Request } from '../quoting/request';
import { maxBy } from '../support/collections';
import { clip, plainText } from '../text/excerpt';
import { lengthInWords } from '../text/words';
import { editsOf, type Turn } from '../transcripts/conversation';
import { currentTurnsOf } from '../transcripts/turns';
import { bothEndsOf } from './quoting';
import { screenedTurn } from './screening';

/** How far back a go-ahead or a "continue" is followed. */
const LOOK_BACK = 6;
const OPENING_TURNS = 5;
const MIN_GOAL_WORDS = 4;
const MAX_GOAL = 400;
const MAX_ASKED = 1200;

/** A turn's work: its largest edit, or else what it said. */
function focusOf(turn: Turn): Focus {
  const edits = editsOf(turn).map(({ path, hunks }) => ({ path, lines: hunks.flatMap(({ lines }) => lines) }));
  const largest = maxBy(edits, ({ lines }) => lines.length);
  const words = clip(closingWordsOf(turn), 2000);
  return new Focus({ path: largest?.path ?? '', code: `${words}\n${largest?.lines.slice(0, 100).join('\n') ?? ''}` });
}

/** What a turn set out to do, which for a go-ahead lies in the turns before it. Screened. */
export function requestAt(turns: readonly Turn[], at: number): Request | undefined {
  const window = turns.slice(Math.max(0, at - LOOK_BACK), at + 1).map(screenedTurn);
  const turn = window.at(-1);
  const request = turn && requestBehind(window, 0, focusOf(turn));
  if (!request || request.askedFrom === 'proposal' || request.askedFrom === 'plan') return request;
  // A card picks the part that bears on one function. Here it is the whole task, which often comes after pasted text.
  return { ...request, asked: bothEndsOf(plainText(withoutPastedLog(request.turn.prompt)), MAX_ASKED) };
}

/** The first request that says something. */
export function goalOf(turns: readonly Turn[]): Request | undefined {
  let first: Request | undefined;
  const current = currentTurnsOf(turns);
  for (const at of current.slice(0, OPENING_TURNS).keys()) {
    const request = requestAt(current, at);
    const isTelling = request && (lengthInWords(request.asked) >= MIN_GOAL_WORDS || editsOf(request.turn).length > 0);
    if (isTelling) return request;
    first ??= request;
  }
  return first;
}

export function goalTextOf(turns: readonly Turn[]): string | undefined {
  const goal = goalOf(turns);
  return goal && screened(bothEndsOf(goal.asked, MAX_GOAL));
}
