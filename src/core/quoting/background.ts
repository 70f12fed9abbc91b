import { posix } from 'node:path';
import { countShared, maxBy } from '../support/collections';
import { clip, plainText } from '../text/excerpt';
import { editsOf, type Turn } from '../transcripts/conversation';
import { repeats, topicsIn, type Focus } from './focus';
import { isAboutDelivery } from './go-ahead';
import { withoutPastedLog } from './pasted-log';
import { summaryOfPlan } from './plan-summary';
import { isProse, wordsOfProse } from './prose';

/** The earlier request that set the work going, where the last one does not tell: "add tests", "create the PR". */
export interface Background {
  text: string;
  turn: number;
}

/** What the card says already. */
export interface Told {
  asked: string;
  reason: string;
  context: string;
  /** Of the commit that holds the edit. It names the feature in words that the user is likely to have used. */
  subject: string;
}

const MAX_TEXT = 300;
const REACH = 20;
const MIN_PROSE = 6;
/** How many topics a request must share with the code's name, its file's name and its commit's subject. */
const MIN_SHARED = { alone: 2, besideReason: 3 };
/** A request that shares this many topics with the code speaks for itself. */
const SELF_EVIDENT = 6;

/** The same for a file and its tests. */
const stemOf = (path: string): string => posix.basename(path).replace(/^test_|(?:[._](?:test|spec))?\.\w+$/g, '');

/** The turns that changed this file or its twin, and the talk that led to each. Others are likely about other tasks. */
function threadOf(turns: readonly Turn[], path: string): Turn[] {
  let isInThread = true;
  return turns
    .slice(-REACH, -1)
    .toReversed()
    .filter((turn) => {
      const edits = editsOf(turn);
      if (edits.length > 0) isInThread = edits.some((edit) => stemOf(edit.path) === stemOf(path));
      return isInThread;
    });
}

export function backgroundFor(turns: readonly Turn[], focus: Focus, told: Told): Background | undefined {
  const asked = told.asked.slice(0, MAX_TEXT);
  if (focus.isNamedIn(asked) || focus.commonGroundWith(asked) >= SELF_EVIDENT) return undefined;
  const feature = new Set([
    ...focus.nameTopics,
    ...topicsIn(`${stemOf(focus.path)} ${told.subject.replace(/^\S+: /, '')}`),
  ]);
  const sharedBy = (text: string): number => countShared(topicsIn(text), feature);
  const least = Math.max(MIN_SHARED[told.reason ? 'besideReason' : 'alone'], sharedBy(asked));
  const thread = new Set(threadOf(turns, focus.path));
  // The talk since the last edit is what led to this one.
  const lastWork = turns.slice(0, -1).findLastIndex((turn) => editsOf(turn).length > 0);
  const ranked = turns.slice(-REACH, -1).flatMap((turn) => {
    const { form, prompt, number } = turn;
    if (form === 'brief' || ((told.reason || told.context) && !thread.has(turn))) return [];
    const text = clip(form === 'plan' ? summaryOfPlan(prompt) : plainText(withoutPastedLog(prompt)), MAX_TEXT);
    const saysSomething =
      isProse(text) && wordsOfProse(text, { code: [] }) >= MIN_PROSE && !isAboutDelivery(text, focus);
    const isRecent = turns.indexOf(turn) > lastWork;
    const density = (sharedBy(text) * 2 + focus.commonGroundWith(text)) / Math.sqrt(Math.max(10, topicsIn(text).size));
    const score = density * (isRecent ? 2 : 1);
    return saysSomething && sharedBy(text) >= least + (thread.has(turn) ? 0 : 1) && !repeats(text, [asked, told.reason])
      ? [{ text, turn: number, score }]
      : [];
  });
  const best = maxBy(ranked, ({ score }) => score);
  return best && { text: best.text, turn: best.turn };
}
