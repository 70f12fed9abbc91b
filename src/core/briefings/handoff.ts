import { isInForce } from '../notes/note';
import type { Parts } from '../parts';
import { screened } from '../privacy/screened';
import { closingWordsOf } from '../quoting/proposal';
import type { Request } from '../quoting/request';
import { parseTurnId } from '../sessions/ids';
import { Timeline } from '../sessions/timeline';
import { sumOf } from '../support/collections';
import { mapPaced } from '../support/pacing';
import { isAbsolutePath } from '../support/recorded-path';
import { momentOf } from '../text/dates';
import { plural } from '../text/excerpt';
import { isShared, editsOf, type Conversation, type Turn } from '../transcripts/conversation';
import { currentTurnsOf } from '../transcripts/turns';
import { changedFilesOf } from './changed-files';
import { decisionOfRequest, decisionsIn, outcomeOf, settles } from './decisions';
import { ENDING_WORDS, endingOf } from './ending';
import { fitted, type Entry, type Section } from './fitting';
import { entryOfNote, placeAll } from './note-entries';
import { named, quote } from './quoting';
import { goalOf, requestAt } from './requests';
import type { Briefing } from './results';
import { recalled, recalledEnds, screenedTitle, screenedTurn } from './screening';
import { askerOf, requestText, sourceOfTurn } from './turn-entries';

type Session = Omit<Conversation, 'folders'>;

const EXCHANGES = 3;
const LAST_COMMANDS = 3;
/** In lines. */
const SMALL_CHANGE = 15;
/** In characters. */
const SHORT_REQUEST = 200;

async function sessionNamed({ store }: Parts, id: string): Promise<Session> {
  const detail = await store.read((index) => new Timeline(store, index).detailOf(id));
  const turns = await mapPaced(currentTurnsOf(detail.conversation).filter(isShared), (turn) =>
    screenedTurn({ ...turn, time: Date.parse(turn.time) }),
  );
  const title = screenedTitle({ title: detail.title, turns: detail.conversation });
  return { ...detail, title, started: Date.parse(detail.started), ended: Date.parse(detail.ended), turns };
}

function entryOfTurn(session: Session, turn: Turn, rank: number, sizes: number[], write: Entry['write']): Entry {
  const sources = [sourceOfTurn(session.session, turn)];
  return { rank, sizes, write: (size) => `Turn ${turn.number}: ${write(size)}`, sources };
}

function entryOfSession({ session, agent, owner, title, ended, turns, branch, continues }: Session): Entry {
  const facts = [
    `${plural(turns.length, 'turn')} with ${named(agent)}, until ${momentOf(ended)}`,
    ...(branch ? [`begun on branch ${named(screened(branch))}`] : []),
    ...(continues ? [`continuing ${named(continues)}`] : []),
  ];
  return {
    rank: -1.1,
    sizes: [0, 1],
    write: (size) =>
      `${owner === undefined ? 'Session' : "A teammate's session"} ${named(session)}${size ? ` ${quote(title, 100)}: ${facts.join(', ')}` : ''}`,
    sources: [{ id: session, kind: 'session', title }],
  };
}

/** The later a thing was said, the likelier it still holds. */
function latestFirst(entries: readonly Entry[], pace: number): Entry[] {
  return entries.map((entry, at) => ({ ...entry, rank: entry.rank + (entries.length - 1 - at) * pace }));
}

/** "Look into the bug" says little without what came of it. `worked` is the turn that acted on the request. */
function withOutcome(request: Request, worked: Turn): Entry['write'] {
  return (size) => {
    const outcome = size >= 200 && request.asked.length < SHORT_REQUEST ? outcomeOf(worked) : undefined;
    const report = outcome ? `; agent reported ${recalled(outcome, Math.min(size * 0.7, 400))}` : '';
    return requestText(request, size) + report;
  };
}

function entryOfRequest(session: Session, request: Request, worked: Turn): Entry {
  const lines = sumOf(changedFilesOf([worked]), ({ added, removed }) => added + removed);
  return entryOfTurn(session, worked, lines < SMALL_CHANGE ? 1 : 0.4, [200, 400], withOutcome(request, worked));
}

/** The goal, the requests that led to edits, and what was settled on the way. */
async function courseOf(session: Session): Promise<Record<'goal' | 'requests' | 'decided', Entry[]>> {
  const { turns } = session;
  const goal = goalOf(turns);
  const requests: Entry[] = [];
  const decided: Entry[] = [];
  const said = new Set([goal?.asked]);
  const isNew = (text: string): boolean => !said.has(text) && Boolean(said.add(text));
  await mapPaced(turns.entries(), ([at, turn]) => {
    const found = requestAt(turns, at);
    const request = found && (settles(found) || editsOf(turn).length > 0) && isNew(found.asked) ? found : undefined;
    if (request && !settles(request)) requests.push(entryOfRequest(session, request, turn));
    const accepted = request && settles(request) ? [decisionOfRequest(request)] : [];
    for (const { isUsers, write } of [...accepted, ...decisionsIn(turn).filter(({ text }) => isNew(text))])
      decided.push(entryOfTurn(session, turn, isUsers ? 0.3 : 0.9, [200, 440], write));
  });
  return {
    goal: goal ? [entryOfTurn(session, goal.turn, -1, [120, 400, 1200], withOutcome(goal, goal.turn))] : [],
    requests: latestFirst(requests, 0.12),
    decided: latestFirst(decided, 0.07),
  };
}

async function notesFrom(parts: Parts, session: string): Promise<Entry[]> {
  const accounts = [...(await parts.notebook.ledger()).accounts.values()]
    .filter(isInForce)
    .filter(({ note: { turn = '' } }) => turn === session || parseTurnId(turn)?.session === session);
  return (await placeAll(parts, accounts)).map((note, at) => entryOfNote(note, 0.2 + at * 0.1));
}

function filesOf({ turns }: Session): Entry[] {
  return changedFilesOf(turns).map(({ path, added, removed, fate }, at) => ({
    rank: (isAbsolutePath(path) ? 1 : 0.1) + at * 0.07,
    sizes: [0],
    write: () => `${named(path)} ${fate === 'deleted' ? fate : `+${added} -${removed}${fate ? `, ${fate}` : ''}`}`,
    sources: [{ id: path, kind: 'file', title: path }],
  }));
}

function stopOf(session: Session): Entry[] {
  const [ending, turn] = [endingOf(session), session.turns.at(-1)];
  if (!ending || !turn) return [];
  const words = (size: number): string => `${ENDING_WORDS[ending.how]}: ${recalled(ending.quote ?? '', size)}`;
  const stop = entryOfTurn(session, turn, -0.8, [120, 600], (size) =>
    ending.how === 'finished' ? 'the agent gave its answer' : `the session ${words(size)}`,
  );
  const isCutShort = ending.how === 'cut-off' || ending.how === 'interrupted';
  const commands = (isCutShort ? turn.steps : [])
    .filter((step) => step.kind === 'tool')
    .filter(({ name }) => name === 'shell')
    .slice(-LAST_COMMANDS)
    .map(({ detail, error }) =>
      entryOfTurn(session, turn, 0.4, [140], (size) => {
        const ran = `ran ${recalled(detail.replace(/^cd \S+ *(?:&&|;)/, '…'), size)}`;
        return error === undefined ? ran : `${ran}, which failed: ${recalled(error, size)}`;
      }),
    );
  return [stop, ...latestFirst(commands, 0.4)];
}

function exchangesOf(session: Session): Entry[] {
  const shown = session.turns.slice(-EXCHANGES);
  return shown.flatMap((turn, at) => {
    const age = shown.length - 1 - at;
    const reply =
      closingWordsOf(turn) || turn.steps.flatMap((step) => (step.kind === 'reply' ? [step.text] : [])).join('\n');
    const write = (size: number): string =>
      [
        turn.prompt && `${askerOf(turn)} ${recalledEnds(turn.prompt, size / 2)}`,
        reply && `agent ${recalledEnds(reply, size)}`,
      ]
        .filter(Boolean)
        .join('\n  ');
    if (!turn.prompt && !reply) return [];
    if (age > 0) return [entryOfTurn(session, turn, age * 0.4, [300, 900], write)];
    return [{ ...entryOfTurn(session, turn, -0.5, [240, 700, 1800, 4000], write), growth: 0.6 }];
  });
}

export async function handoffOf(parts: Parts, id: string, budget: number): Promise<Briefing> {
  const session = await sessionNamed(parts, id);
  const { goal, requests, decided } = await courseOf(session);
  const sections: Section[] = [
    { entries: [entryOfSession(session)] },
    { heading: 'Goal', entries: goal },
    { heading: 'Later requests', entries: requests },
    { heading: 'Decided', entries: [...(await notesFrom(parts, session.session)), ...decided] },
    { heading: 'Files changed', entries: filesOf(session) },
    { heading: 'Where it stopped', entries: stopOf(session) },
    { heading: 'Last exchanges', entries: exchangesOf(session) },
  ];
  return fitted('Handoff from an earlier session', sections, budget);
}
