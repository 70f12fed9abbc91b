import { usageError } from '../errors';
import { screened } from '../privacy/screened';
import { DEFAULT_LIMIT } from '../search/merging';
import { obeysQuery, parseQuery } from '../search/query';
import { admits, type Hit, type SearchRequest, type SearchResults } from '../search/request';
import { snippetOf } from '../search/snippet';
import { turnId } from '../sessions/ids';
import { clip, oneLine } from '../text/excerpt';
import type { Link } from './link';
import { lexemeOf, storable } from './parcel';

const MAX_TITLE = 80;
/** Phrases and exclusions are checked here, and may take many candidates out. */
const CANDIDATES_A_HIT = 5;

/** Searches the shared turns on the server, by keywords: first those with every word, then those with any. */
export async function searchServer(link: Link, request: SearchRequest): Promise<SearchResults> {
  const { limit = DEFAULT_LIMIT } = request;
  const query = parseQuery(request);
  if (!admits(query.filters, 'turn'))
    throw usageError("Only conversations are in the team's database. Notes and commits come with git.");
  const { repository } = await link.given();
  const { agent, branch, session, file, since, until } = query.filters;
  const text = (given: string | undefined): string | undefined => (given ? storable(given) : undefined);
  const filters = {
    agent: text(agent),
    branch: text(branch),
    session: text(session),
    file: text(file?.replaceAll('\\', '/')),
    since,
    until,
  };
  const lexemes = query.terms
    .filter(({ isPart }) => !isPart)
    .map(({ term, isPrefix }) => lexemeOf(term) + (isPrefix ? ':*' : ''));
  const redactor = await link.parts.store.choices.redactor();
  const hits = new Map<string, Hit>();
  for (const [joint, bonus] of (
    [
      [' & ', 1],
      [' | ', 0],
    ] as const
  ).slice(0, lexemes.length)) {
    if (hits.size >= limit) break;
    for (const found of await link.sessions.search(
      repository.id,
      lexemes.join(joint),
      filters,
      limit * CANDIDATES_A_HIT,
    )) {
      const id = turnId(found.session, found.number);
      if (hits.size >= limit || hits.has(id) || !obeysQuery(query, () => found.text)) continue;
      const passages = redactor(found.text).split('\n').map(screened);
      hits.set(id, {
        ...{
          id,
          kind: 'turn',
          session: found.session,
          agent: found.agent,
          owner: oneLine(found.owner),
          turn: found.number,
        },
        title: clip(oneLine(screened(redactor(found.title ?? ''))), MAX_TITLE),
        ...snippetOf(passages, query.terms, query.text.toLowerCase()),
        score: Number((bonus + found.score).toPrecision(4)),
        time: new Date(found.time).toISOString(),
      });
    }
  }
  return { results: [...hits.values()], mode: 'keyword' };
}
