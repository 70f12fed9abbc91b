import { Focus } from '../quoting/focus';
import { statementsOf, wordsOfProse } from '../quoting/prose';
import type { Request } from '../quoting/request';
import { narrationOf, requestIn, type Scene } from '../quoting/scene';
import { editsOf } from '../transcripts/conversation';
import type { CodeFacts } from './code-terms';
import { sourcesAround } from './conversation-sources';
import { describe } from './features';
import { isTiedToCode, mayFollow, rank, type Ranked } from './ranking';
import { sourceOfCommit, type Message } from './repository-sources';
import type { Rarity } from './similarity';
import type { SourceKind } from './source';

/** Tells what was said about one edit, from the same ranking that makes the card. */

export type ReasonFrom = 'reply' | 'plan' | 'commit';

export interface Reason {
  text: string;
  from: ReasonFrom;
}

export interface Background {
  text: string;
  turn: number;
}

export interface Account {
  request?: Request;
  /** The best passage, other than the request, that names the code or its new file. */
  reason: string | null;
  reasonFrom: ReasonFrom | null;
  /** Where there is no reason, the best passage that does not name the code. */
  context?: Reason;
  /** An earlier request of the same work, which tells more than the last one. */
  background?: Background;
  /** The request may be about another task. */
  askedIsDoubtful?: true;
}

const REASON_SOURCES: Partial<Record<SourceKind, ReasonFrom>> = {
  reply: 'reply',
  plan: 'plan',
  document: 'plan',
  commit: 'commit',
};
/** In a turn with more edits than this, an agent may have moved on from what it was last told. */
const LONG_TURN_EDITS = { inferred: 4, typed: 25 };

/** A list of names explains nothing. */
const MIN_PROSE = 6;

const likelyAmong = ([first, ...rest]: readonly Ranked[]): Ranked[] =>
  first ? [first, ...rest.filter((each) => mayFollow(each, first) || isTiedToCode(each, first))] : [];

function isLongAfter({ askedFrom, said, turn }: Request, { turns, at }: Scene): boolean {
  const own = turns[at];
  const isInferred = askedFrom !== 'plan' && (said !== undefined || turn.form === 'queued');
  const edits = own ? editsOf(own).length : 0;
  return isInferred
    ? edits > LONG_TURN_EDITS.inferred
    : askedFrom === 'prompt' && at > 0 && edits > LONG_TURN_EDITS.typed;
}

export function accountOf(scene: Scene, facts: CodeFacts, commit: Message | undefined, rarityOf: Rarity): Account {
  const narration = `${narrationOf(scene)} ${commit?.subject ?? ''}`;
  const focus = new Focus({ ...facts, narration });
  const rankedFor = (request?: Request): Ranked[] => {
    const message = commit ? [sourceOfCommit(commit, {})] : [];
    const spoken = sourcesAround(scene, request, { isLater: false, share: 1 });
    const sources = [...spoken.filter(({ kind }) => kind === 'prompt' || kind in REASON_SOURCES), ...message];
    const material = { sources, facts: { ...facts, commitSubject: commit?.subject }, asked: request?.asked };
    return rank(describe(material, rarityOf)).ranked;
  };
  const namesCode = ({ namesCode: isNamed, excerpt: { text, paragraph } }: Ranked): boolean =>
    isNamed || focus.isNamedIn(paragraph.above.text) || (scene.edit.action !== 'update' && focus.namesFileIn(text));
  const isTold = ({ source, isRequest, excerpt: { text, paragraph } }: Ranked): boolean =>
    !isRequest &&
    source.kind !== 'prompt' &&
    wordsOfProse(statementsOf(text).join(' '), paragraph.passage) >= MIN_PROSE;
  const bestOf = (ranked: readonly Ranked[]): Ranked | undefined =>
    ranked.find((each) => isTold(each) && namesCode(each) && !each.features.namesOtherFiles) ??
    likelyAmong(ranked).find((each) => isTold(each) && !each.features.isCommitSubject && !namesCode(each));

  // The reason tells which of several accepted proposals the code answers, and the request where to look for the reason.
  const first = requestIn(scene, focus);
  const firstRanked = rankedFor(first);
  const hint = bestOf(firstRanked)?.excerpt.text ?? '';
  const request = requestIn(
    scene,
    new Focus({ ...facts, code: `${hint}\n${facts.code}`, narration: `${narration} ${hint}` }),
  );
  const ranked = request?.asked === first?.asked ? firstRanked : rankedFor(request);

  const best = bestOf(ranked);
  const passage = best && { text: best.excerpt.text, from: REASON_SOURCES[best.source.kind] ?? 'reply' };
  const reason = best && namesCode(best) ? passage : undefined;
  const likely = likelyAmong(ranked);
  const prompt = likely.find(({ source, isRequest }) => isRequest || source.kind === 'prompt');
  const turn = prompt?.source.conversation?.turn;
  const isEarlier = prompt && !prompt.isRequest && turn !== undefined && turn < (request?.turn.number ?? 0);
  const isDoubtful = request !== undefined && isLongAfter(request, scene) && !likely.some(({ isRequest }) => isRequest);
  return {
    request,
    reason: reason?.text ?? null,
    reasonFrom: reason?.from ?? null,
    context: reason ? undefined : passage,
    background: isEarlier ? { text: prompt.excerpt.text, turn } : undefined,
    askedIsDoubtful: isDoubtful || undefined,
  };
}
