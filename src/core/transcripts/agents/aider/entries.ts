/** Something that was typed, one message of Aider's own, or one reply of the model. */
export interface Entry {
  kind: 'input' | 'output' | 'reply';
  text: string;
}

/** From this version on, every reply is followed by a line of Aider's, so nothing typed comes straight after one. */
const COUNTS_TOKENS_SINCE = 50;
const SURELY_OUTPUT =
  /^> (?:Tokens: \d|Applied edit to |Commit [0-9a-f]{7} |\^C |litellm\.|The LLM did not conform|Model \S+ has hit a token limit|\d+ prompt tokens)/;
const BLOCK_REPORT = /^> # \d+ SEARCH\/REPLACE blocks? failed to match!$/;
const HUNK_REPORT = /^(?:> )?UnifiedDiff(?:NoMatch|NotUnique): /;

const isInput = (line = ''): boolean => line === '####' || line.startsWith('#### ');
const isQuote = (line = ''): boolean => line === '>' || line.startsWith('> ');
/** Aider ends what it writes itself with Markdown's line break. */
const isClosed = (line = ''): boolean => line.endsWith('  ');

/** Nothing in the file is escaped: a reply's headings and quotes look much like input and output. */
class EntryScanner {
  private readonly lines: string[];
  /** An editor or a commit hook has taken the spaces off the ends of the lines. */
  private readonly isTrimmed: boolean;
  private readonly countsTokens: boolean;
  private at = 0;
  /** Aider notes an interruption first and then what there was of the reply, with nothing after it. */
  private wasInterrupted = false;

  constructor(chat: string) {
    this.lines = chat.split('\n');
    const banner = this.lines.find((line) => line.startsWith('> Aider v'));
    this.isTrimmed = banner ? !isClosed(banner) : !this.lines.some(isClosed);
    const [, major = 0, minor = 0] = /v(\d+)\.(\d+)/.exec(banner ?? '')?.map(Number) ?? [];
    this.countsTokens = major > 0 || minor >= COUNTS_TOKENS_SINCE;
    const last = this.lines.at(-1);
    if (!this.isTrimmed && !isClosed(last) && (isInput(last) || isQuote(last))) this.lines.pop();
  }

  *entries(): Generator<Entry> {
    while (this.at < this.lines.length) {
      const line = this.lines[this.at];
      if (!line?.trim()) this.at++;
      else if (this.startsInput(this.at)) yield this.input();
      else if (isQuote(line) && !this.isQuoteOpeningReply()) yield this.output();
      else yield { kind: 'reply', text: this.take(this.endOfReply()).join('\n').trim() };
    }
  }

  private take(end: number): string[] {
    const taken = this.lines.slice(this.at, end);
    this.at = end;
    return taken;
  }

  private endOf(continues: (line: string, at: number) => boolean, from = this.at): number {
    let end = from + 1;
    while (end < this.lines.length && continues(this.lines[end] ?? '', end)) end++;
    return end;
  }

  private startsInput(at: number): boolean {
    if (!isInput(this.lines[at]) || !(this.isTrimmed || isClosed(this.lines[at]))) return false;
    const next = this.lines[this.endOf(isInput, at)];
    return !next?.trim() || isQuote(next);
  }

  /** Output follows input and other output without a gap. */
  private isQuoteOpeningReply(): boolean {
    return this.lines[this.at - 1] === '' && isInput(this.lines[this.at - 2]) && !this.endsReply(this.at);
  }

  private endOfReply(): number {
    return this.endOf((_, at) => this.lines[at - 1] !== '' || !this.endsReply(at));
  }

  private endsReply(at: number): boolean {
    if (!isQuote(this.lines[at])) return (!this.countsTokens || this.wasInterrupted) && this.startsInput(at);
    const end = this.endOf(isQuote, at);
    const quotes = this.lines.slice(at, end);
    if (quotes.some((line) => SURELY_OUTPUT.test(line) && (this.isTrimmed || isClosed(line)))) return true;
    const isLast = end + 1 >= this.lines.length || this.startsInput(end + 1);
    const expectsTokens = this.countsTokens && !this.wasInterrupted;
    return this.isTrimmed ? isLast && !expectsTokens : isClosed(quotes[0]) && (isLast || !expectsTokens);
  }

  private input(): Entry {
    this.wasInterrupted = false;
    const lines = this.take(this.endOf(isInput)).map((line) => line.slice('#### '.length).trimEnd());
    return { kind: 'input', text: lines.join('\n').trim() };
  }

  /** Only the first line of a message is marked. */
  private output(): Entry {
    const [first = '', ...rest] = this.take(this.endOfOutput());
    this.wasInterrupted = first.includes('^C ') || rest.some((line) => line.startsWith('^C '));
    return { kind: 'output', text: [first.slice(2), ...rest].join('\n').trim() };
  }

  private endOfOutput(): number {
    const { lines, at } = this;
    const first = lines[at] ?? '';
    if (isQuote(lines[at + 1]) && (this.isTrimmed || isClosed(first))) return at + 1;
    const untilGap = (from: number): number => this.endOf((line) => line !== '' && !isQuote(line), from);
    if (BLOCK_REPORT.test(first)) {
      const advice = this.endOf((line) => !line.startsWith('The SEARCH section must') && !SURELY_OUTPUT.test(line));
      if (isQuote(lines[advice])) return advice;
      return untilGap(lines[advice + 2]?.startsWith('# The other ') ? advice + 2 : advice);
    }
    if (!this.isTrimmed)
      return this.endOf((line, next) => !(isClosed(lines[next - 1]) && (line === '' || isQuote(line))));
    return HUNK_REPORT.test(first) ? untilGap(this.lastFenceOfHunkReport()) : untilGap(at);
  }

  private lastFenceOfHunkReport(): number {
    const isNoFence = (line: string): boolean => !line.startsWith('```');
    let end = this.at;
    do end = this.endOf(isNoFence, this.endOf(isNoFence, end));
    while (this.lines.slice(end + 1, end + 4).some((line) => HUNK_REPORT.test(line)));
    return end;
  }
}

export const entriesOf = (chat: string): Entry[] => [...new EntryScanner(chat).entries()];
