import { element } from '../shared/dom';

/** Finds a quotation in a turn, unfolds what hides it, and marks it. */

interface Word {
  text: string;
  node: Text;
  start: number;
}

const WORD = /[\p{L}\p{N}]+/gu;
/** A quotation may join a lead-in to a later item of its list, so its words are spread wider on the page. */
const SPREAD = 2;
/** With this share of its pairs of words in sight, nothing needs unfolding. */
const FOUND = 0.85;

function wordsIn(view: HTMLElement): Word[] {
  const words: Word[] = [];
  const walker = document.createTreeWalker(view, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const node = walker.currentNode as Text;
    if (node.parentElement?.closest('summary, .edit, details:not([open])')) continue;
    for (const { 0: text, index: start } of node.data.matchAll(WORD)) words.push({ text, node, start });
  }
  return words;
}

const pairsOf = (words: readonly string[]): string[] => words.slice(1).map((word, at) => `${words[at] ?? ''} ${word}`);

/** The stretch of words that holds most of the quotation's pairs, and the share that it holds. */
function locate(view: HTMLElement, quote: string): { words: Word[]; share: number } {
  const wanted = new Set(pairsOf(quote.match(WORD) ?? []));
  const words = wordsIn(view);
  const hits = pairsOf(words.map(({ text }) => text)).flatMap((pair, at) => (wanted.has(pair) ? [{ pair, at }] : []));
  let best = { from: 0, to: -1, held: 0 };
  hits.forEach(({ at: from }, first) => {
    const held = new Set<string>();
    let to = from;
    for (const { pair, at } of hits.slice(first, first + wanted.size * SPREAD))
      if (at - from <= wanted.size * SPREAD && held.size < held.add(pair).size) to = at + 1;
    if (held.size > best.held || (held.size === best.held && to - from < best.to - best.from))
      best = { from, to, held: held.size };
  });
  return { words: words.slice(best.from, best.to + 1), share: best.held / Math.max(1, wanted.size) };
}

/** Returns the first mark. */
export function markQuotation(turn: HTMLElement, quote: string): HTMLElement | undefined {
  const folds = [...turn.querySelectorAll<HTMLDetailsElement>(':scope > details:not([open])')];
  const opened = locate(turn, quote).share >= FOUND ? [] : folds;
  for (const fold of opened) {
    fold.open = true;
    // The event that fills a fold would otherwise come too late.
    fold.dispatchEvent(new Event('toggle'));
  }
  const { words, share } = locate(turn, quote);
  const marks = [...new Set(share >= FOUND / 2 ? words.map(({ node }) => node) : [])].map((node) => {
    const [first, last] = [words[0], words.at(-1)];
    const range = document.createRange();
    range.setStart(node, first?.node === node ? first.start : 0);
    range.setEnd(node, last?.node === node ? last.start + last.text.length : node.length);
    const mark = element('mark', 'quoted');
    range.surroundContents(mark);
    return mark;
  });
  for (const fold of opened) fold.open = marks.some((mark) => fold.contains(mark));
  return marks[0];
}
