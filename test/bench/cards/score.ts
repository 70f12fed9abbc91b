import type { Candidate } from '../../../src/core/evidence/features';
import { quotationOf } from '../../../src/core/evidence/quotation';
import { rank, type Model } from '../../../src/core/evidence/ranking';
import { cardRow } from '../../../src/core/evidence/rows';
import { sumOf } from '../../../src/core/support/collections';
import { fitted } from '../../../src/core/why/card-room';
import { listsHeldBy, type Entry } from './key';

/** In characters: how much of a card, and of the evidence, is taken to be read. */
const READ = { card: 700, evidence: 6000 };

export interface Score {
  tells: boolean;
  tellsNeed: boolean;
  misleads: boolean;
  evidence: boolean;
}

export function scoreOfCard(
  entry: Entry,
  rows: readonly { text: string }[],
  passages: readonly { text: string }[],
): Score {
  const [card = '', evidence = ''] = [rows, passages].map((each) => each.map(({ text }) => text).join('\n'));
  const [misleads = false] = listsHeldBy(card, [entry.misleading]);
  const [tells, tellsNeed] = listsHeldBy(card.slice(0, READ.card), [entry.evidence, entry.need ?? []]);
  const [isFound = false] = listsHeldBy(evidence.slice(0, READ.evidence), [entry.evidence]);
  return {
    tells: tells === true && !misleads,
    tellsNeed: tellsNeed === true && !misleads,
    misleads,
    evidence: isFound,
  };
}

/** The score of the quotations that other weights would give a card. */
export function scoreWith(model: Model, entry: Entry, candidates: readonly Candidate[]): Score {
  const { ranked, shown } = rank(candidates, model);
  const rows = fitted(shown.map(quotationOf).map(cardRow));
  return scoreOfCard(
    entry,
    rows,
    ranked.map(({ excerpt }) => excerpt),
  );
}

export function lineOf(name: string, scores: readonly Score[]): string {
  const share = (part: keyof Score): string =>
    `${((100 * sumOf(scores, (each) => Number(each[part]))) / scores.length).toFixed(1)}%`;
  const figures = `tells why ${share('tells')}, the need ${share('tellsNeed')}, misleads ${share('misleads')}, evidence ${share('evidence')}`;
  return `${name.padEnd(20)}${String(scores.length).padStart(4)} functions: ${figures}`;
}
