import type { FoundHit } from '../protocol';
import { element } from '../shared/dom';

const BLOCKS = 'p, li, pre, td, h1, h2, h3, h4, .typed';

const wordsIn = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** The innermost block that holds most of the snippet's pairs of words. */
function blockOf(view: HTMLElement, snippet: string): Element | undefined {
  const pairs = wordsIn(snippet).flatMap((word, at, all) => (at > 0 ? [`${all[at - 1] ?? ''} ${word}`] : []));
  let best: { block?: Element; held: number } = { held: 1 };
  for (const block of view.querySelectorAll(BLOCKS)) {
    const text = wordsIn(block.textContent).join(' ');
    const held = pairs.filter((pair) => text.includes(pair)).length;
    if (held > best.held || (held === best.held && best.block?.contains(block))) best = { block, held };
  }
  return best.block;
}

/** Marks the words that matched wherever they stand, and returns the place that the snippet is from. */
export function markWords(view: HTMLElement, { snippet, highlights }: FoundHit): Element | undefined {
  const words = highlights.map((span) =>
    snippet.slice(...span).replace(/[^\p{L}\p{N}\s_]/gu, (mark) => `\\u{${(mark.codePointAt(0) ?? 0).toString(16)}}`),
  );
  const pattern = new RegExp(`(?<![a-z])(${words.sort((a, b) => b.length - a.length).join('|')})(?![a-z])`, 'iu');
  const walker = document.createTreeWalker(view, NodeFilter.SHOW_TEXT);
  const nodes: Text[] = [];
  while (words.length > 0 && walker.nextNode()) nodes.push(walker.currentNode as Text);
  for (const node of nodes.filter(({ data }) => pattern.test(data)))
    node.replaceWith(...node.data.split(pattern).map((piece, at) => (at % 2 ? element('mark', '', piece) : piece)));
  const block = blockOf(view, snippet);
  return block?.querySelector('mark') ?? block ?? view.querySelector('mark') ?? undefined;
}
