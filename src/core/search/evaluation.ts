import * as v from 'valibot';
import { usageError } from '../errors';
import { isClosed } from '../notes/note';
import type { Parts } from '../parts';
import { SEARCH_MODES } from '../semantic/modes';
import { sumOf } from '../support/collections';
import { replaceFile } from '../support/files';
import { parseJson } from '../support/json';
import { readQuestions, textOfFile, type Question } from './question-file';
import { type Hit, type SearchRequest } from './request';
import type { Searcher } from './searcher';

export interface EvaluationRequest extends Pick<SearchRequest, 'mode' | 'kind' | 'recency'> {
  /** Absolute, like `save` and `compare`. */
  file: string;
  k?: number;
  save?: string;
  compare?: string;
}

const FiguresSchema = v.object({ recall: v.number(), mrr: v.number(), staleShare: v.number(), p95Ms: v.number() });
const RunSchema = v.object({
  ...FiguresSchema.entries,
  k: v.number(),
  mode: v.picklist(SEARCH_MODES),
  /** `rank` is that of the first right hit, or null if none is among the first fifty. */
  questions: v.array(v.object({ query: v.string(), rank: v.nullable(v.number()), recall: v.number() })),
});
type Run = v.InferOutput<typeof RunSchema>;
export type Figures = v.InferOutput<typeof FiguresSchema>;

export interface Evaluation extends Run {
  caveat?: string;
  comparison?: {
    before: Figures & Pick<Run, 'mode'>;
    /** The questions of both runs whose first right hit has moved. */
    moved: { query: string; from: number | null; to: number | null }[];
    /** How many questions only one of the runs has. */
    unmatched: number;
  };
}

const DEFAULT_K = 5;
const DEPTH = 50;
const MIN_PREFIX = 7;

/** A session stands for any of its turns. A long id may be shortened. */
function isNamedBy(id: string, { id: own, session, kind }: Hit): boolean {
  const whole = kind === 'symbol' ? undefined : (session ?? own);
  return id === own || id === session || (id.length >= MIN_PREFIX && (whole?.startsWith(id) ?? false));
}

function judge({ query, expect }: Question, hits: readonly Hit[], k: number): Run['questions'][number] {
  const ranks = expect.map((ids) => hits.findIndex((hit) => ids.some((id) => isNamedBy(id, hit))) + 1 || Infinity);
  const first = Math.min(...ranks);
  return {
    query,
    rank: first === Infinity ? null : first,
    recall: ranks.filter((rank) => rank <= k).length / ranks.length,
  };
}

/** A note that is closed, or whose code has changed or gone. */
async function isStale({ notebook }: Parts, { id, kind }: Hit): Promise<boolean> {
  const note = kind === 'note' ? await notebook.place(await notebook.get(id)) : undefined;
  return note !== undefined && (isClosed(note) || note.stale || note.orphaned);
}

function savedRun(path: string, k: number): Run {
  const parsed = v.safeParse(RunSchema, parseJson(textOfFile(path).trim()));
  if (!parsed.success) throw usageError(`${path} is not a run that backstory eval saved.`);
  if (parsed.output.k !== k)
    throw usageError(`${path} was scored with k = ${parsed.output.k}, and this run with ${k}.`);
  return parsed.output;
}

function compare({ questions, recall, mrr, staleShare, p95Ms, mode }: Run, now: Run): Evaluation['comparison'] {
  const ranks = new Map(questions.map(({ query, rank }) => [query, rank]));
  const common = now.questions.filter(({ query }) => ranks.has(query));
  const moves = common.map(({ query, rank }) => ({ query, from: ranks.get(query) ?? null, to: rank }));
  return {
    before: { recall, mrr, staleShare, p95Ms, mode },
    moved: moves.filter(({ from, to }) => from !== to),
    unmatched: questions.length + now.questions.length - 2 * common.length,
  };
}

export async function evaluate(
  parts: Parts,
  searcher: Searcher,
  { file, k = DEFAULT_K, save, compare: saved, ...options }: EvaluationRequest,
): Promise<Evaluation> {
  const questions = readQuestions(file);
  if (save === file) throw usageError('The run would overwrite the questions; save it under another name.');
  const before = saved === undefined ? undefined : savedRun(saved, k);
  const ask = (query: string): ReturnType<Searcher['search']> =>
    searcher.search({ ...options, query, limit: Math.max(k, DEPTH) });
  // The first search loads the indexes and the model, and is not timed.
  const { mode, caveat } = await ask(questions[0]?.query ?? '');
  const [times, judged, staleness]: [number[], Run['questions'], boolean[]] = [[], [], []];
  for (const question of questions) {
    const started = performance.now();
    const { results } = await ask(question.query);
    times.push(performance.now() - started);
    judged.push(judge(question, results, k));
    for (const hit of results.slice(0, k)) staleness.push(await isStale(parts, hit));
  }
  const mean = <Item>(items: Item[], valueOf: (item: Item) => number): number =>
    Number((sumOf(items, valueOf) / Math.max(1, items.length)).toFixed(4));
  const run: Run = {
    k,
    mode,
    recall: mean(judged, ({ recall }) => recall),
    mrr: mean(judged, ({ rank }) => (rank ? 1 / rank : 0)),
    staleShare: mean(staleness, Number),
    p95Ms: Number(times.sort((a, b) => a - b)[Math.ceil(times.length * 0.95) - 1]?.toFixed(1)),
    questions: judged,
  };
  if (save !== undefined) replaceFile(save, `${JSON.stringify(run, null, 2)}\n`, 'shared');
  return { ...run, caveat, comparison: before && compare(before, run) };
}
