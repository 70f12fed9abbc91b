import { DAY_MS } from '../text/dates';
import type { Scores } from './bm25';
import type { Corpus } from './corpus';
import { fuse, type Closeness } from './fusion';
import { rankByKeywords, type WeighedTerm } from './keyword-ranking';
import { periodsNamedIn, type Period } from './named-period';
import type { Query } from './query';

/** Old work loses at most this share of its score, and half of that after so many days. */
const RECENCY = { most: 0.06, halfwayDays: 60 };
const NAMED_PERIOD_FACTOR = 2;

export interface Meaning {
  /** For each corpus, each passage's cosine with the query. */
  cosines: Float32Array[];
  closeness: Closeness;
}

function highestOf(values: Float32Array): number {
  let highest = 0;
  for (let at = 0; at < values.length; at++) if ((values[at] ?? 0) > highest) highest = values[at] ?? 0;
  return highest;
}

function scale(values: Float32Array, factor: number): void {
  for (let at = 0; at < values.length; at++) values[at] = (values[at] ?? 0) * factor;
}

function weighByTime(
  scores: Float32Array,
  times: Float64Array,
  factor: number,
  { newest, mostLost, periods }: { newest: number; mostLost: number; periods: readonly Period[] },
): void {
  const isNamed = (time: number): boolean => periods.some((period) => period[0] <= time && time < period[1]);
  for (let at = 0; at < scores.length; at++) {
    const score = scores[at] ?? 0;
    if (score === 0) continue;
    const time = times[at] ?? 0;
    const freshness = 1 - (mostLost * (newest - time)) / (newest - time + RECENCY.halfwayDays * DAY_MS);
    scores[at] = score * factor * freshness * (periods.length > 0 && isNamed(time) ? NAMED_PERIOD_FACTOR : 1);
  }
}

/** With no word to rank by, all match, and the newest comes first. */
function byTime(corpus: Corpus, newest: number): Scores {
  const { count, time } = corpus.texts.catalog().documents;
  const documents = Float32Array.from(
    time.subarray(0, count),
    (when) => 0.5 + 0.5 / (1 + Math.log1p((newest - when) / DAY_MS)),
  );
  return { documents, passages: new Float32Array() };
}

/**
 * Each corpus's scores, on one scale. The best is about 1 if it holds all of the query, and down to a half if it holds
 * little, so that rankings from different workspaces can be merged.
 */
export function rank(
  corpora: readonly Corpus[],
  query: Query,
  prefersRecent: boolean,
  meaning?: Meaning,
): { scores: Scores[]; terms: WeighedTerm[] } {
  // From the latest work and not from today, so that a ranking stays the same while nothing is added.
  const newest = Math.max(0, ...corpora.map(({ texts }) => texts.catalog().newest));
  if (query.terms.length === 0) return { scores: corpora.map((corpus) => byTime(corpus, newest)), terms: [] };
  const { scores, terms, ideal } = rankByKeywords(corpora, query);
  const top = Math.max(...scores.map(({ documents }) => highestOf(documents))) || 1;
  const strength = 0.5 + 0.5 * Math.min(1, top / ideal);
  const timing = { newest, mostLost: prefersRecent ? RECENCY.most : 0, periods: periodsNamedIn(query.text) };
  corpora.forEach(({ texts, isGrouped, weight }, at) => {
    const [own, cosines, catalog] = [scores[at], meaning?.cosines[at], texts.catalog()];
    if (!own) return;
    const { documents, passages } = own;
    const isFused = cosines !== undefined && meaning !== undefined;
    if (isFused) {
      scale(documents, 1 / top);
      scale(passages, 1 / (highestOf(passages) || 1));
      fuse(own, catalog, cosines, meaning.closeness, isGrouped);
    }
    weighByTime(documents, catalog.documents.time, (weight * strength) / (isFused ? 1 : top), timing);
  });
  return { scores, terms };
}
