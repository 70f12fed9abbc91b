import { posix } from 'node:path';
import { grammarFor } from '../code/grammars';
import { placeOfSymbol, symbolsCalled } from '../code/target';
import { usageError } from '../errors';
import { isClosed, isInForce, subjectOfNote, wordingOf } from '../notes/note';
import type { PlacedNote } from '../notes/placed-note';
import type { Parts } from '../parts';
import { repeats } from '../quoting/focus';
import type { Filters, Hit } from '../search/request';
import type { Searcher } from '../search/searcher';
import { correctionOf } from '../search/spelling';
import { termsOfQuery, type QueryTerm } from '../search/terms';
import { turnId } from '../sessions/ids';
import { mapPaced } from '../support/pacing';
import { dayOf } from '../text/dates';
import type { Turn } from '../transcripts/conversation';
import { fitted, type Entry } from './fitting';
import { codeNamed, namesIn, notesOnCode, type NamedCode } from './named-code';
import { entryOfNote, placeAll } from './note-entries';
import { named } from './quoting';
import { bestExcerptOf, coverageOf, RELEVANT } from './relevance';
import type { Briefing } from './results';
import { hasWithheld, recalled, screenedTurn } from './screening';
import { requestText, sourceOfTurn } from './turn-entries';

const MAX_NOTES = 200;
const MAX_TURNS = 24;
const MAX_ORIGINS = 2;
/** A passage that scores less than this share of the best one would only dilute it. */
const NEAR_BEST = 0.6;
/** Notes are short and few, so less of the query will do. */
const RELEVANT_NOTE = RELEVANT * 0.6;
const SPEAKERS = { user: 'user said', agent: 'agent said', plan: 'plan said' };

/** The query's terms, weighed by how rare they are here. A misspelt one gives way to what the search takes it for. */
function weighedTerms({ store }: Parts, query: string): Promise<QueryTerm[]> {
  return store.read(({ texts }) =>
    termsOfQuery(query, false).map((typed) => {
      const mayBeMisspelt = typed.word !== undefined && texts.holdersOf(typed.term).size === 0;
      const term = (mayBeMisspelt ? correctionOf([texts], typed) : undefined) ?? typed.term;
      return { ...typed, term, weight: typed.weight * texts.rarityOf(term) };
    }),
  );
}

async function notesFor(parts: Parts, hits: readonly Hit[], terms: readonly QueryTerm[]): Promise<PlacedNote[]> {
  const { accounts } = await parts.notebook.ledger();
  const scores = new Map<string, number>();
  const relevant = hits.flatMap(({ id, score }) => {
    const account = accounts.get(id);
    if (!account || !isInForce(account)) return [];
    const subject = account.attachment.path === undefined ? '' : subjectOfNote(account.attachment);
    // The search's own score, of at most 2, also knows near spellings.
    scores.set(id, Math.max(score / 2, coverageOf(`${wordingOf(account.note).join('\n')}\n${subject}`, terms)));
    return (scores.get(id) ?? 0) >= RELEVANT_NOTE ? [account] : [];
  });
  const scoreOf = ({ id, standing }: PlacedNote): number => (scores.get(id) ?? 0) * (1 + standing.score);
  return (await placeAll(parts, relevant)).sort((a, b) => scoreOf(b) - scoreOf(a));
}

type OwnedTurn = Turn & { isTeammates: boolean };

function turnOf({ store }: Parts, session: string, number: number): Promise<OwnedTurn | undefined> {
  return store.read((index) => {
    const row = index.sessions.named(session);
    const turn = row && store.sessions.conversationOf(row)?.turns[number - 1];
    return turn && { ...screenedTurn(turn), isTeammates: row.owner !== null };
  });
}

const cited = (session: string, turn: OwnedTurn): string =>
  `(${dayOf(turn.time)}, ${turn.isTeammates ? "a teammate's " : ''}${named(turnId(session, turn.number))})`;

/** The request and the reason behind a symbol that the query names. */
async function originOf(parts: Parts, { path, symbol = '' }: NamedCode): Promise<Entry[]> {
  const file = parts.files.find(path);
  const found = file && symbolsCalled(await file.symbols(), symbol).at(-1);
  const origin = found && (await parts.inquirer.why(placeOfSymbol(file, found))).origin;
  const turn = origin && (await turnOf(parts, origin.session, origin.turn));
  if (!origin || !turn || hasWithheld(turn)) return [];
  const { asked, askedFrom, askedIsDoubtful, said, reason, reasonFrom } = origin;
  const request = asked && askedFrom && !askedIsDoubtful ? { asked, askedFrom, said, turn } : undefined;
  if (!request && !reason) return [];
  const write = (size: number): string => {
    const evidence = [
      request && requestText(request, size),
      reason && `reason, from the ${reasonFrom ?? 'reply'}: ${recalled(reason, size)}`,
    ];
    return `${named(`${path}#${symbol}`)}: ${evidence.filter(Boolean).join('; ')} ${cited(origin.session, turn)}`;
  };
  return [{ rank: 0.2, sizes: [200, 600], write, sources: [sourceOfTurn(origin.session, turn)] }];
}

async function passagesFor(parts: Parts, hits: readonly Hit[], terms: readonly QueryTerm[]): Promise<Entry[]> {
  const found = await mapPaced(hits, async ({ session = '', turn: number = 0, score }) => {
    const turn = await turnOf(parts, session, number);
    const excerpt = turn && bestExcerptOf(turn, terms);
    return excerpt ? [{ ...excerpt, session, turn, score: excerpt.score * (1 + score / 2) }] : [];
  });
  const ranked = found.flat().sort((a, b) => b.score - a.score);
  const kept: typeof ranked = [];
  for (const each of ranked) {
    const texts = kept.map(({ text }) => text);
    if (each.score >= (ranked[0]?.score ?? 0) * NEAR_BEST && !repeats(each.text, texts)) kept.push(each);
  }
  return kept.map(({ text, speaker, session, turn }, at) => ({
    rank: 0.5 + at * 0.25,
    sizes: [240, 600],
    write: (size) => `${SPEAKERS[speaker]} ${recalled(text, size)} ${cited(session, turn)}`,
    sources: [sourceOfTurn(session, turn)],
  }));
}

export async function contextOf(parts: Parts, searcher: Searcher, query: string, budget: number): Promise<Briefing> {
  if (!query.trim()) throw usageError('The query is empty; say what the context is for.');
  // The excerpts are chosen by their words, so a hit by meaning alone would be of no use.
  const find = async (text: string, limit: number, filters: Filters): Promise<Hit[]> =>
    (await searcher.search({ query: text, limit, ...filters, isPlain: true, mode: 'keyword' })).results;
  const names = namesIn(query);
  const symbols = await mapPaced(names, (name) => find(name, 3, { kind: 'symbol' }));
  const places = await codeNamed(parts, names, symbols.flat());
  // A path's folders and extension would match all that is said of any file beside it.
  const words = query.replace(/\S+/g, (word) => {
    const place = places.find(({ path }) => word.includes(posix.basename(path)));
    const path = place?.path ?? (grammarFor(word) ? word : undefined);
    return place?.symbol ?? (path === undefined ? word : posix.parse(path).name);
  });
  const [only] = places.length === 1 && !/\s/.test(query.trim()) ? places : [];
  const file = only?.symbol === undefined ? only?.path : undefined;
  const noteHits = await find(words, MAX_NOTES, { kind: 'note' });
  const turnHits = await find(words, MAX_TURNS, { kind: 'turn', file });
  const terms = await weighedTerms(parts, words);

  const found = [...(await notesOnCode(parts, places)), ...(await notesFor(parts, noteHits, terms))];
  const notes = [...new Map(found.map((note) => [note.id, note])).values()];
  // The turn that a note was kept from says what the note did, so it goes when the note does.
  const accounts = [...(await parts.notebook.ledger()).accounts.values()];
  const outdated = new Set(accounts.filter(isClosed).map(({ note }) => note.turn));
  const origins = await mapPaced(places.filter(({ symbol }) => symbol).slice(0, MAX_ORIGINS), (place) =>
    originOf(parts, place),
  );
  const isCurrent = ({ sources }: Entry): boolean => !sources.some(({ id }) => outdated.has(id));
  const told = new Set(origins.flat().map(({ sources }) => sources[0]?.id));
  const passages = (await passagesFor(parts, turnHits, terms)).filter(({ sources }) => !told.has(sources[0]?.id));
  const sections = [
    { heading: 'Notes', entries: notes.map((note, at) => entryOfNote(note, at * 0.1 - 0.6)) },
    { heading: 'Why the code was written', entries: origins.flat().filter(isCurrent) },
    {
      heading: 'From earlier sessions (true then, perhaps not now)',
      entries: passages.filter(isCurrent),
    },
  ];
  return fitted('Backstory: context', sections, budget);
}
