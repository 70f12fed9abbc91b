const COMMONEST = 'the to a and is of in it that for with this on not be as so now are we but or if from'.split(' ');
const SYLLABLES = 'ba re ko mi tan sul ver do pli ch an ex or gu fen wa ly tro sk im'.split(' ');
const VOCABULARY = 60_000;

function wordAt(rank: number): string {
  let word = '';
  for (let rest = rank + SYLLABLES.length; rest > 0; rest = Math.floor(rest / SYLLABLES.length))
    word += SYLLABLES[rest % SYLLABLES.length] ?? '';
  return COMMONEST[rank] ?? word;
}

/** Invented text, the same for the same seed, whose words are as unevenly common as a language's (Zipf's law). */
export class Prose {
  private readonly all = Array.from({ length: VOCABULARY }, (_, rank) => wordAt(rank));

  constructor(private seed: number) {}

  /** From 0 up to 1. */
  random(): number {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0;
    return this.seed / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.random() * limit);
  }

  word(): string {
    return this.all[Math.floor(VOCABULARY ** this.random()) - 1] ?? '';
  }

  words(count: number): string {
    return Array.from({ length: count }, () => this.word()).join(' ');
  }

  /** Sentences in paragraphs, of about this many characters. */
  text(length: number): string {
    let text = '';
    while (text.length < length) text += `${this.words(6 + this.below(14))}.${this.below(4) ? ' ' : '\n\n'}`;
    return text.trim();
  }
}
