import { posix } from 'node:path';
import { asksForNoCode, substanceOf } from '../quoting/go-ahead';
import { withoutPastedLog } from '../quoting/pasted-log';
import { isPastedPlan, type Request } from '../quoting/request';
import type { Scene } from '../quoting/scene';
import { editsOf, type Step, type Turn } from '../transcripts/conversation';
import { entriesOf, type PlacedSupplement } from '../transcripts/turns';
import type { Source, SourceFeatures, SourceKind } from './source';

/** Gathers what a conversation says around an edit. */

type Entry = Step | PlacedSupplement;
type Said = Pick<Source, 'kind' | 'text'>;

/** How many turns before an edit are read: all that was said in them, or only their prompts, plans and closing words. */
const REACH = { whole: 2, outline: 12, after: 2 };
/** Of a long turn's replies and thoughts, only so many on either side of the edit are read. */
const NEAR_EDIT = { before: 30, after: 8 };
const COMMIT_MESSAGE =
  /(?:git commit|gh pr create)\b[^]*?(?:<<-?\s*['"]?(\w+)['"]?\n([^]*?)(?:\n\1\b|$)|(?:-\w*m|--body)\s+(["'])(?!\$\(cat)([^]*)\3)/;

/** The same for a file and its tests. */
const stemOf = (path: string): string => posix.basename(path).replace(/^test_|(?:[._](?:test|spec))?\.\w+$/g, '');

function saidIn(entry: Entry): Said | undefined {
  switch (entry.kind) {
    case 'edit':
    case 'marker':
      return undefined;
    case 'prompt':
      return { kind: 'brief', text: entry.text };
    case 'task':
      // Its first line is a title, which would run into the description.
      return { kind: 'task', text: entry.text.replace('\n', '\n\n') };
    case 'answer':
      return { kind: 'prompt', text: `${entry.question} ${entry.text}` };
    case 'tool': {
      if (entry.error !== undefined) return { kind: 'error', text: entry.run?.problems?.[0]?.text ?? '' };
      const match = COMMIT_MESSAGE.exec(entry.detail);
      const message = match?.[2] ?? match?.[4]?.replace(/["'] -m ["']/g, '\n\n');
      return message ? { kind: 'commit', text: message.replace(/^[\w-]+-[Bb]y: .*$|\\(?=[`"])/gm, '') } : undefined;
    }
    default:
      return { kind: entry.kind, text: entry.text };
  }
}

function promptOf(turn: Turn): Said {
  const { form, prompt } = turn;
  if (asksForNoCode(turn) || substanceOf(prompt.slice(0, 200)).length === 0) return { kind: 'prompt', text: '' };
  if (form === 'brief') return { kind: 'brief', text: prompt };
  return form === 'plan' || isPastedPlan(prompt)
    ? { kind: 'plan', text: prompt }
    : { kind: 'prompt', text: withoutPastedLog(prompt) };
}

const OUTLINE: readonly SourceKind[] = ['prompt', 'plan', 'document'];
const ALWAYS_NEAR: readonly SourceKind[] = [...OUTLINE, 'brief', 'commit'];

/** `share` is how much of today's code the turn wrote. */
export function sourcesAround(
  scene: Scene,
  request: Request | undefined,
  { isLater, share }: { isLater: boolean; share: number },
): Source[] {
  const { turns, at, edit, conversation } = scene;
  const editsFile = (turn: Turn): boolean => editsOf(turn).some(({ path }) => stemOf(path) === stemOf(edit.path));
  const changed = isLater ? turns[at]?.time : undefined;
  return turns.slice(0, at + REACH.after + 1).flatMap((turn, position) => {
    const back = at - position;
    if (back > REACH.outline && turn !== request?.turn && position > 0) return [];
    const otherWork = turns.slice(position, at).filter((each) => editsOf(each).length > 0 && !editsFile(each));
    const shared: SourceFeatures = {
      ...(isLater && { laterTurn: 1, shareOfLater: share }),
      turnsBack: Math.log1p(Math.max(0, back)),
      otherWorkBetween: Math.log1p(otherWork.length),
      turnEditedFile: Number(back !== 0 && editsFile(turn)),
    };
    const said = back === 0 ? saidInOwnTurn(scene, turn) : saidInOtherTurn(turn, back);
    const place = { session: scene.sessionOf?.(turn) ?? conversation.session, turn: turn.number };
    return said.flatMap(({ features, ...source }) =>
      source.text
        ? [
            {
              ...source,
              changed,
              acceptedWith:
                request?.askedFrom === 'proposal' && source.kind === 'reply' && back > 0 ? request.said : undefined,
              conversation: place,
              features: { ...shared, ...features },
            },
          ]
        : [],
    );
  });
}

const closingOf = (entries: readonly Entry[]): Entry | undefined =>
  entries.findLast(({ kind, subagent }) => kind === 'reply' && !subagent);

const featuresOf = (entry: Entry, { kind }: Said, closing: Entry | undefined): SourceFeatures => ({
  closesTurn: Number(entry === closing),
  typedCommit: Number(kind === 'commit'),
});

function saidInOtherTurn(turn: Turn, back: number): Source[] {
  const entries = entriesOf(turn);
  const closing = closingOf(entries);
  const near = new Set(back > 0 && back <= REACH.whole ? entries.filter(saidIn).slice(-NEAR_EDIT.after) : []);
  const others = entries.flatMap((entry): Source[] => {
    const said = saidIn(entry);
    if (!said) return [];
    const isWanted =
      back < 0
        ? said.kind === 'commit'
        : said.kind !== 'commit' && (entry === closing || near.has(entry) || OUTLINE.includes(said.kind));
    return isWanted ? [{ ...said, features: featuresOf(entry, said, closing) }] : [];
  });
  return back < 0 ? others : [{ ...promptOf(turn), features: {} }, ...others];
}

function saidInOwnTurn({ edit }: Scene, turn: Turn): Source[] {
  const entries = entriesOf(turn);
  const closing = closingOf(entries);
  const editsInTurn = Math.log1p(editsOf(turn).length);
  const own = entries.findIndex((entry) => entry === edit);
  const spoken = (side: readonly Entry[], near: number, isBefore: boolean): Source[] => {
    let [steps, otherEdits, hasReplied] = [0, 0, false];
    return side.flatMap((entry): Source[] => {
      if (entry.kind === 'edit' && stemOf(entry.path) !== stemOf(edit.path)) otherEdits++;
      const said = saidIn(entry);
      if (!said?.text || (steps++ >= near && entry !== closing && !ALWAYS_NEAR.includes(said.kind))) return [];
      const isJustBefore = isBefore && !hasReplied && said.kind === 'reply';
      hasReplied ||= isJustBefore;
      const distance = {
        justBeforeEdit: Number(isJustBefore),
        otherEditsBetween: Math.log1p(otherEdits),
      };
      return [{ ...said, features: { ...featuresOf(entry, said, closing), ...distance, editsInTurn } }];
    });
  };
  return [
    { ...promptOf(turn), features: { editsInTurn } },
    ...spoken(entries.slice(0, own).reverse(), NEAR_EDIT.before, true),
    ...spoken(entries.slice(own + 1), NEAR_EDIT.after, false),
  ];
}
