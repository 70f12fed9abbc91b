import { hasOnlyAsciiWords, termsOfWord, wordsOf } from '../../text/words';
import type { PostingList } from './posting-block';

const MAX_WORD = 100;
const IS_WORD_CHARACTER = Uint8Array.from({ length: 128 }, (_, code) => Number(/\w/.test(String.fromCharCode(code))));
/** A slot holds two hashes of a word, and where in `wordTerms` its terms begin. */
const SLOT = 3;

/**
 * The postings that have not been saved. This is the hottest loop of an import, so a word that has been met before is
 * known by its hashes, without making a string of it.
 */
export class NewPostings {
  private readonly numbers = new Map<string, number>();
  /** Each known word's count of terms, and their numbers. 0 is no word's place. */
  private readonly wordTerms = [0];
  private slots = new Int32Array(SLOT << 12);
  private words = 0;
  /** Each occurrence of a term, by its number, in order. A passage's begin with its id, negated. */
  private occurrences = new Int32Array(1 << 12);
  size = 0;
  private sorted?: { starts: Int32Array; ids: Int32Array };

  /** Ids must rise from 1. Returns how many terms the text has. */
  add(id: number, text: string): number {
    this.sorted = undefined;
    this.note(-id);
    const before = this.size;
    if (hasOnlyAsciiWords(text)) this.scan(text);
    else for (const word of wordsOf(text)) for (const term of termsOfWord(word)) this.note(this.numberOf(term));
    return this.size - before;
  }

  terms(): Iterable<string> {
    return this.numbers.keys();
  }

  addTo(list: PostingList, term: string): PostingList {
    const number = this.numbers.get(term);
    if (number === undefined) return list;
    const { starts, ids } = (this.sorted ??= this.sort());
    for (let at = starts[number] ?? 0, end = starts[number + 1] ?? 0; at < end;) {
      const from = at;
      while (at < end && ids[at] === ids[from]) at++;
      list.push(ids[from] ?? 0, at - from);
    }
    return list;
  }

  private scan(text: string): void {
    for (let at = 0; at < text.length;) {
      const start = at;
      let one = 0x811c9dc5 | 0;
      let other = 0;
      for (
        let code;
        at < text.length && at - start < MAX_WORD && (code = text.charCodeAt(at)) < 128 && IS_WORD_CHARACTER[code];
        at++
      ) {
        one = Math.imul(one ^ code, 0x01000193);
        other = Math.imul(other + code, 0x85ebca6b) ^ (other >>> 13);
      }
      if (at === start) at++;
      else {
        const place = this.slots[this.slotOf(one, other) + 2] || this.learn(text.slice(start, at), one, other);
        for (let term = 1; term <= (this.wordTerms[place] ?? 0); term++) this.note(this.wordTerms[place + term] ?? 0);
      }
    }
  }

  /** The slot that holds these hashes, or the free one where they belong. */
  private slotOf(one: number, other: number): number {
    const { slots } = this;
    let slot = ((one ^ (one >>> 15)) & (slots.length / SLOT - 1)) * SLOT;
    while (slots[slot + 2] && (slots[slot] !== one || slots[slot + 1] !== other)) slot = (slot + SLOT) % slots.length;
    return slot;
  }

  private learn(word: string, one: number, other: number): number {
    const [place, terms] = [this.wordTerms.length, termsOfWord(word)];
    this.wordTerms.push(terms.length);
    for (const term of terms) this.wordTerms.push(this.numberOf(term));
    this.fill(one, other, place);
    if (++this.words * SLOT * 2 < this.slots.length) return place;
    const old = this.slots;
    this.slots = new Int32Array(old.length * 4);
    for (let at = 0; at < old.length; at += SLOT)
      if (old[at + 2]) this.fill(old[at] ?? 0, old[at + 1] ?? 0, old[at + 2] ?? 0);
    return place;
  }

  private fill(one: number, other: number, place: number): void {
    const slot = this.slotOf(one, other);
    this.slots[slot] = one;
    this.slots[slot + 1] = other;
    this.slots[slot + 2] = place;
  }

  private numberOf(term: string): number {
    const number = this.numbers.get(term) ?? this.numbers.size;
    if (number === this.numbers.size) this.numbers.set(term, number);
    return number;
  }

  private note(value: number): void {
    if (this.size === this.occurrences.length) {
      const longer = new Int32Array(this.size * 2);
      longer.set(this.occurrences);
      this.occurrences = longer;
    }
    this.occurrences[this.size++] = value;
  }

  /** A counting sort of the occurrences' passages by their terms. */
  private sort(): { starts: Int32Array; ids: Int32Array } {
    const { occurrences, size } = this;
    const starts = new Int32Array(this.numbers.size + 2);
    for (let at = 0; at < size; at++) {
      const term = occurrences[at] ?? 0;
      if (term >= 0) starts[term + 2] = (starts[term + 2] ?? 0) + 1;
    }
    for (let at = 2; at < starts.length; at++) starts[at] = (starts[at] ?? 0) + (starts[at - 1] ?? 0);
    const ids = new Int32Array(size);
    for (let at = 0, id = 0; at < size; at++) {
      const term = occurrences[at] ?? 0;
      if (term < 0) id = -term;
      else ids[(starts[term + 1] = (starts[term + 1] ?? 0) + 1) - 1] = id;
    }
    return { starts, ids };
  }
}
