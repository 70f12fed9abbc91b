import { VarintReader, VarintWriter } from './varints';

/** The passages that hold a term, in rising order: an id, how often it holds the term, the next id, and so on. */
export type PostingList = number[];

/** Some neighbouring terms with their lists. */
export interface PostingBlock {
  /** Joined by spaces. */
  terms: string;
  /** Each list's length in bytes. */
  sizes: Uint8Array;
  lists: Uint8Array;
}

const BLOCK_BYTES = 3500;

/** Terms must come in rising order. */
export function* blocksOf(entries: Iterable<readonly [term: string, list: PostingList]>): Generator<PostingBlock> {
  const [sizes, lists] = [new VarintWriter(), new VarintWriter()];
  let terms = '';
  for (const [term, list] of entries) {
    const start = lists.length;
    for (let at = 0, previous = 0; at < list.length; at += 2) {
      const id = list[at] ?? 0;
      const count = list[at + 1] ?? 1;
      // Most counts are 1, which the lowest bit says.
      lists.write((id - previous) * 2 + Number(count > 1));
      if (count > 1) lists.write(count);
      previous = id;
    }
    sizes.write(lists.length - start);
    terms += terms ? ` ${term}` : term;
    if (terms.length + lists.length < BLOCK_BYTES) continue;
    yield { terms, sizes: sizes.take(), lists: lists.take() };
    terms = '';
  }
  if (terms) yield { terms, sizes: sizes.take(), lists: lists.take() };
}

/** The wanted terms of a block. Each comes with a function that adds its postings to a list. */
export function* entriesOf(
  block: PostingBlock,
  isWanted: (term: string) => boolean,
): Generator<[term: string, addTo: (list: PostingList) => PostingList]> {
  const sizes = new VarintReader(block.sizes);
  let offset = 0;
  for (const term of block.terms.split(' ')) {
    const start = offset;
    const end = (offset += sizes.read());
    if (isWanted(term)) yield [term, (list) => decode(block.lists.subarray(start, end), list)];
  }
}

function decode(bytes: Uint8Array, list: PostingList): PostingList {
  const reader = new VarintReader(bytes);
  for (let id = 0; reader.at < bytes.length;) {
    const step = reader.read();
    list.push((id += step >>> 1), step & 1 ? reader.read() : 1);
  }
  return list;
}
