import type { CodeSymbol } from '../code/symbols';
import { namesFile } from '../index/edit-table';
import { accountOf } from '../evidence/account';
import type { Rarity } from '../evidence/similarity';
import type { Focus } from '../quoting/focus';
import { isAboutDelivery, leansOnContext } from '../quoting/go-ahead';
import { requestBehind, type Request } from '../quoting/request';
import { requestIn } from '../quoting/scene';
import type { Conversation } from '../transcripts/conversation';
import { currentTurnsOf } from '../transcripts/turns';
import type { Contribution } from './contribution';
import type { Quotes } from './record';
import { isInTime, scenesBefore, type Typing } from './typing';

/** How much a request must speak of the code: the only one of its session, or one that is picked from several. */
const MIN_RELEVANCE = { only: 2, picked: 4 };
const CLEAR_LEAD = 1.3;
const MAX_REQUESTS = 60;
const NO_LEAD = { text: '', endsInQuestion: false, isChosenFrom: false };

/** "Yes" or "commit this". A record that begins late, or has no replies, does not tell what they refer to. */
const saysNothing = ({ asked, askedFrom, turn }: Request, focus: Focus): boolean =>
  (askedFrom === 'prompt' || askedFrom === 'earlier-prompt') &&
  (leansOnContext(asked, turn, NO_LEAD) || isAboutDelivery(asked, focus));

/** The request and the reason behind an edit, found as in Backstory's own transcripts. */
export function quotesBehind(
  { scene, lines }: Typing,
  { commit, path }: Contribution,
  about: { symbol?: CodeSymbol; focus: Focus; rarityOf: Rarity },
): Quotes {
  const { symbol, focus, rarityOf } = about;
  const code = lines.map(({ text }) => `+${text}`).join('\n');
  const facts = { path, code, names: focus.names, owner: symbol?.qualifiedName.split('.').at(-2) };
  // The commit's message is shown as the commit's, not as something that the record holds.
  const account = accountOf(scene, facts, commit && { ...commit, body: '' }, rarityOf);
  const { request, reason, reasonFrom, context, background, askedIsDoubtful } = account;
  const { asked, askedFrom, said }: Partial<Request> = request && !saysNothing(request, focus) ? request : {};
  return {
    ...(asked && { asked, askedFrom, said, askedIsDoubtful }),
    ...(reason && reasonFrom && reasonFrom !== 'commit' && { reason, reasonFrom }),
    context: context?.from === 'commit' ? undefined : context,
    background,
  };
}

/** Where no edit can be matched: the request that clearly speaks of the code, of those that led to work on its file. */
export function likelyRequestIn(conversation: Conversation, contribution: Contribution, focus: Focus): Quotes {
  const turns = conversation.turns.filter(({ time }, at) => at === 0 || isInTime(time, contribution));
  const inFile = scenesBefore(conversation, contribution).filter(({ edit }) => namesFile(edit.path, contribution.path));
  const scenes = [...new Map(inFile.map((scene) => [scene.at, scene])).values()].slice(-MAX_REQUESTS);
  const found =
    scenes.length > 0
      ? scenes.map((scene) => requestIn(scene, focus))
      : currentTurnsOf(turns)
          .slice(-MAX_REQUESTS)
          .map(({ number }) => requestBehind(turns.slice(0, number), 0, focus));
  const telling = found.flatMap((request) => (request && !saysNothing(request, focus) ? [request] : []));
  const requests = [...new Map(telling.map((request) => [request.asked, request])).values()];
  const scores = focus.relevanceOf(requests.map(({ asked }) => asked));
  const [top = 0, second = 0] = scores.toSorted((a, b) => b - a);
  const isOnly = requests.length === 1;
  // An edit whose text is known, and is not this code, shows that the request led to other code.
  const isAllThatLedToFile =
    isOnly && telling.length === scenes.length && inFile.every(({ edit }) => edit.hunks.length === 0);
  const standsOut = top >= MIN_RELEVANCE[isOnly ? 'only' : 'picked'] && top >= second * CLEAR_LEAD;
  const request = isAllThatLedToFile || standsOut ? requests[scores.indexOf(top)] : undefined;
  return request ? { asked: request.asked, askedFrom: request.askedFrom, askedIsUntraced: true } : {};
}
