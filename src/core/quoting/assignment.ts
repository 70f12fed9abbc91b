import { posix } from 'node:path';
import { plainText } from '../text/excerpt';
import { topicsOf } from '../text/words';
import { editsOf, type Turn } from '../transcripts/conversation';
import { textWrittenBy } from '../transcripts/edits/hunks';
import { isCommand } from '../transcripts/housekeeping';
import type { Document } from '../transcripts/session';
import { isTaskFile, refersTo } from '../transcripts/supplements';
import type { Focus } from './focus';
import { substanceOf } from './go-ahead';
import { withoutPastedLog } from './pasted-log';
import { summaryOfPlan } from './plan-summary';

/** Finds what was asked where the prompt only points at it: in an attached or named file, or on a list of tasks. */

/** Words with which a prompt points at a file, and says nothing of its own. */
const POINTING_WORDS = topicsOf(`
  read follow execute build begin run see look attached described according based per file doc docs document folder plan
  spec specification story task prd design requirements roadmap section part existing implementation create new
`);
const POINTS_AT_TASK = /\b(?:plan|spec|story|task|prd|design|roadmap|requirements)|計画|仕様|プラン|タスク/i;
const POINTS_AT_FILE = /\.(?:mdx?|markdown|txt)\b/i;
const PATH = /(?<!\S)\S{0,300}(?:\/|\.[a-z]{2,8}\b)\S{0,300}/gi;
const MAX_OWN_TOPICS = 2;
const OPEN_ITEM = /^\s*(?:[-*+]|\d+\.) \[ \] (.+)/gm;
const TICKED_ITEM = /^\+\s*(?:[-*+]|\d+\.) \[[xX]\] (.+)/;
/** A loop's prompt is written to serve many tasks, and is longer than this. */
const MIN_STANDING_PROMPT = 200;
const MIN_RELEVANCE = 2;
const EARLIER_TURNS = 20;

type Text = Pick<Document, 'path' | 'text'>;

const isPlanLike = ({ path }: Text): boolean => /\.(?:mdx?|markdown)$/i.test(path) || isTaskFile(path);
const openItemsOf = ({ text }: Text): string[] => [...text.matchAll(OPEN_ITEM)].map((match) => match[1] ?? '');
const isChecklist = (document: Text): boolean =>
  openItemsOf(document).length * 2 >=
  document.text.split('\n').filter((line) => /^[^#]*\p{L}/u.test(line) && !/\[x\]/i.test(line)).length;

const documentsOf = ({ supplements }: Turn, step = Infinity): Text[] =>
  supplements.flatMap((each) => (each.kind === 'document' && each.afterSteps <= step ? [each] : []));

/** The files that a prompt names. The agent need not read one again that it has read or written before. */
function namedDocumentsOf(turn: Turn, step: number, earlier: readonly Turn[]): Text[] {
  const isNamed = ({ path }: Pick<Text, 'path'>): boolean =>
    refersTo({ text: turn.prompt, attachments: turn.attachments }, path);
  const own = documentsOf(turn, step).filter(isNamed);
  if (own.length > 0 || !POINTS_AT_FILE.test(turn.prompt)) return own;
  const before = earlier.slice(-EARLIER_TURNS).flatMap((each) => [
    ...documentsOf(each).filter(isNamed),
    ...editsOf(each)
      .filter(isNamed)
      .map((edit) => ({ path: edit.path, text: textWrittenBy(edit) ?? '' })),
  ]);
  return before.filter((each) => each.text && POINTS_AT_FILE.test(each.path)).slice(-1);
}

/** A command's argument may name a feature, whose documents lie in a folder of that name. */
function documentsOfFeature(turn: Turn, step: number, argument: string): Text[] {
  const name = argument.trim().toLowerCase().replace(/\s+/g, '-');
  return documentsOf(turn, step).filter(({ path }) => posix.dirname(path).toLowerCase().split('/').includes(name));
}

/** The item that the turn ticked off, or else the one that the agent had taken up, or else the open one that fits the code. */
function pickedTask(turn: Turn, step: number, lists: readonly Text[], focus: Focus): string | undefined {
  const lines = editsOf(turn).flatMap(({ action, hunks }) =>
    action === 'create' ? [] : hunks.flatMap((hunk) => hunk.lines),
  );
  const open = lists.flatMap(openItemsOf);
  const wasOpen = (item: string): boolean =>
    open.some((each) => item.startsWith(each)) ||
    lines.some((line) => line.startsWith('-') && line.endsWith(`[ ] ${item}`));
  const ticked = lines.flatMap((line) => TICKED_ITEM.exec(line)?.[1] ?? []).filter(wasOpen);
  const active = turn.supplements.findLast((each) => each.kind === 'task' && each.active && each.afterSteps <= step);
  return focus.bestOf(ticked, 0) ?? active?.text ?? focus.bestOf(open, MIN_RELEVANCE);
}

/** What the files behind a prompt ask for. Undefined if the prompt speaks for itself. `step` is the edit's place in the turn. */
export function assignmentOf(turn: Turn, step: number, earlier: readonly Turn[], focus: Focus): string | undefined {
  const { prompt } = turn;
  const words = (isCommand(turn) ? prompt.replace(/^\S+/, '') : prompt).slice(0, 2000);
  const named = namedDocumentsOf(turn, step, earlier);
  const ofFeature = isCommand(turn) && named.length === 0 ? documentsOfFeature(turn, step, words) : [];
  const names = topicsOf(named.map(({ path }) => posix.basename(path)).join(' '));
  const own = substanceOf(words.replace(PATH, ' ')).filter((topic) => !POINTING_WORDS.has(topic) && !names.has(topic));
  const mayMeanUnnamed = named.length === 0 && own.length === 0 && (isCommand(turn) || POINTS_AT_TASK.test(words));
  const documents = mayMeanUnnamed ? documentsOf(turn, step) : named;
  const lists = documents.filter((each) => openItemsOf(each).length > 0);

  const isAboutCode = focus.isNamedIn(words) || own.some((topic) => focus.nameTopics.has(topic));
  const onlyPoints = own.length <= MAX_OWN_TOPICS && !isAboutCode;
  const isRepeated = prompt.length >= MIN_STANDING_PROMPT && earlier.some((each) => each.prompt === prompt);
  // A plan has check boxes too, but they are the steps of one task, and its goal says more.
  const isLoop = !focus.isNamedIn(words) && (isRepeated || lists.some(isChecklist));
  const task = isLoop ? pickedTask(turn, step, lists, focus) : undefined;
  if (task) return plainText(task);
  if (!onlyPoints && ofFeature.length === 0) return undefined;

  const summaries = (ofFeature.length > 0 ? ofFeature : documents)
    .filter(isPlanLike)
    .map(({ text }) => summaryOfPlan(text.replace(/^---\n[^]*?\n---\n/, ''), focus));
  // Text that was pasted as a file, such as a log, goes on where the prompt stops.
  const pasted = /^$|[:：]$/.test(prompt) ? documents[0]?.text : undefined;
  return focus.bestOf(summaries.filter(Boolean), 0) ?? (pasted && plainText(`${prompt} ${withoutPastedLog(pasted)}`));
}
