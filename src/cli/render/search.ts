import type { Evaluation, Figures } from '../../core/search/evaluation';
import { originOfHit } from '../../core/search/hit-labels';
import type { Hit } from '../../core/search/request';
import type { SemanticStatus } from '../../core/semantic/semantic';
import { clip, grouped, oneLine, plural } from '../../core/text/excerpt';
import { yellow, bold, dim } from '../output/colours';
import { indented } from './layout';

const MAX_LISTED = 10;

const marked = ({ snippet, highlights }: Hit): string =>
  highlights.reduceRight(
    (text, [start, end]) => text.slice(0, start) + yellow(text.slice(start, end)) + text.slice(end),
    snippet,
  );

export function renderHits(hits: readonly Hit[]): string {
  const blocks = hits.map((hit) => {
    const origin = hit.kind === 'commit' ? originOfHit(hit) : `${originOfHit(hit)} · ${hit.id}`;
    return [bold(hit.title), ...(hit.snippet === hit.title ? [] : [indented(marked(hit))]), indented(dim(origin))].join(
      '\n',
    );
  });
  return blocks.join('\n\n') || 'Nothing was found.';
}

export function renderSemantic({ enabled, model = '', embedded, total }: SemanticStatus): string {
  if (!enabled) return 'Semantic search is off.';
  return `Semantic search is on, with ${model}. Embedded here: ${grouped(embedded)} of ${plural(total, 'passage')}.`;
}

function listed(heading: string, lines: readonly string[]): string[] {
  const rest = lines.length > MAX_LISTED ? [`and ${lines.length - MAX_LISTED} more; --json lists all`] : [];
  return lines.length > 0
    ? ['', heading, ...[...lines.slice(0, MAX_LISTED), ...rest].map((line) => indented(line))]
    : [];
}

export function renderEvaluation(run: Evaluation): string {
  const { k, mode, questions, comparison } = run;
  const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
  const figure = (label: string, name: keyof Figures, shown: (value: number) => string): string =>
    `${label.padEnd(12)}${shown(run[name]).padStart(8)}${comparison ? `   was ${shown(comparison.before[name])}` : ''}`;
  const place = (rank: number | null): string => String(rank ?? '–').padStart(2);
  const asked = (query: string): string => clip(oneLine(query), 90);
  const moves = (sign: number): string[] =>
    (comparison?.moved ?? [])
      .filter(({ from, to }) => Math.sign((to ?? Infinity) - (from ?? Infinity)) === sign)
      .map(({ query, from, to }) => `${place(from)} → ${place(to)}  ${asked(query)}`);
  const missed = questions
    .filter(({ recall }) => recall === 0)
    .map(({ query, rank }) => `${place(rank)}  ${asked(query)}`);
  return [
    `${plural(questions.length, 'question')}, ${mode}${comparison ? ` (the saved run: ${comparison.before.mode})` : ''}`,
    figure(`Recall@${k}`, 'recall', percent),
    figure('MRR', 'mrr', (value) => value.toFixed(3)),
    figure('Stale hits', 'staleShare', percent),
    figure('p95', 'p95Ms', (value) => `${value.toFixed(1)} ms`),
    ...(comparison?.unmatched
      ? [`The figures are not like for like: only one of the runs has ${plural(comparison.unmatched, 'question')}.`]
      : []),
    ...(comparison
      ? [...listed('Worse, by rank:', moves(1)), ...listed('Better, by rank:', moves(-1))]
      : listed('Missed, with their ranks:', missed)),
  ].join('\n');
}
