import type { Commit } from '../git/log';
import { editsOf } from '../transcripts/conversation';
import { Affinity, type Rarity } from './affinity';
import { backgroundFor, type Background } from './background';
import { contextFor } from './context';
import { Focus, type FocusFacts } from './focus';
import { reasonFor, type Reason, type ReasonFrom } from './reason';
import type { Request } from './request';
import { narrationOf, requestIn, type Scene } from './scene';
import { earlierSources, sourcesAround, type Source } from './sources';

/** What a conversation says about the code that one edit wrote. */
export interface Account {
  request?: Request;
  reason: string | null;
  reasonFrom: ReasonFrom | null;
  /** Where there is no reason, the passage that comes closest to one. */
  context?: Reason;
  background?: Background;
  /** The request may be about another task: it has next to nothing in common with the code or its commit. */
  askedIsDoubtful?: true;
}

const LONG_TURN_EDITS = 4;
const VERY_LONG_TURN_EDITS = 25;
/** A passage that was picked from many shares some words with the code by chance. */
const MIN_SUPPORT = { typed: 1.4, picked: 2.5 };

export function accountOf(
  scene: Scene,
  facts: FocusFacts,
  commit: Pick<Commit, 'subject' | 'body'> | undefined,
  rarityOf: Rarity,
): Account {
  const { turns, at, step, edit } = scene;
  const subject = commit?.subject ?? '';
  const narration = `${narrationOf(scene)} ${subject}`;
  const focus = new Focus({ ...facts, narration });
  const affinity = new Affinity(facts, rarityOf);
  const createdFile = edit.action !== 'update';
  const message: Source[] = commit ? [{ text: `${subject}\n\n${commit.body}`, from: 'commit' }] : [];
  const passagesFor = (request?: Request): { reason?: Reason; context?: Reason } => {
    const sources = [...sourcesAround(turns, at, step, request?.turn), ...message];
    const asked = request?.asked ?? '';
    const reason = reasonFor(sources, focus, asked, createdFile);
    if (reason) return { reason };
    return {
      context: contextFor([...sources, ...earlierSources(turns, at)], focus, affinity, [asked, subject], createdFile),
    };
  };

  // The reason tells which of several accepted proposals the code answers, and the request where to look for the reason.
  const first = requestIn(scene, focus);
  const found = passagesFor(first);
  const hint = (found.reason ?? found.context)?.text ?? '';
  const request = requestIn(
    scene,
    new Focus({ ...facts, code: `${hint}\n${facts.code}`, narration: `${narration} ${hint}` }),
  );
  const { reason, context } = request?.asked === first?.asked ? found : passagesFor(request);

  const asked = request?.asked ?? '';
  // The file's name is left out: all the tasks of a feature share it.
  const support =
    new Affinity({ ...facts, path: '' }, rarityOf).of(asked) +
    new Affinity({ path: '', code: `// ${subject}` }, rarityOf).of(asked) / 2;
  const isDoubtful = request !== undefined && mayBeAnotherTask(request, scene) && support < leastSupportFor(request);
  return {
    request,
    reason: reason?.text ?? null,
    reasonFrom: reason?.from ?? null,
    context,
    background: backgroundFor(turns.slice(0, at + 1), focus, {
      asked,
      reason: reason?.text ?? '',
      context: context?.text ?? '',
      subject,
    }),
    askedIsDoubtful: isDoubtful || undefined,
  };
}

const leastSupportFor = ({ askedFrom }: Request): number => MIN_SUPPORT[askedFrom === 'proposal' ? 'picked' : 'typed'];

/** In a long turn an agent moves on from what it was last told. */
function mayBeAnotherTask({ askedFrom, said, turn }: Request, { turns, at }: Scene): boolean {
  const own = turns[at];
  const isInferred = askedFrom !== 'plan' && (said !== undefined || turn.form === 'queued');
  const edits = own ? editsOf(own).length : 0;
  return isInferred ? edits > LONG_TURN_EDITS : askedFrom === 'prompt' && at > 0 && edits > VERY_LONG_TURN_EDITS;
}
