/** One program's call within a shell command line. Nothing is expanded or run. */
export interface SimpleCommand {
  words: string[];
  /** Its here-document or here-string. */
  input?: string;
  inputFile?: string;
  output?: { path: string; append: boolean };
  /** What it replaces in the file that it writes back. Only PowerShell has an operator for that. */
  replacements?: [before: string, after: string][];
  /** The command whose output it reads. */
  pipedFrom?: SimpleCommand;
}

interface PendingHereDocument {
  command: SimpleCommand;
  delimiter: string;
  literal: boolean;
}

const OPERATOR = /&&|\|\||<<<|<<-?|[\d&]?>>?(?:&[\d-]|\|)?|[<|;&()\n]/y;
const BARE = /[^\s'"\\<>|;&()]+/y;

/** Enough of the shell's grammar to see which text goes into which file. */
class ShellScanner {
  private at = 0;
  private current: SimpleCommand = { words: [] };
  private readonly commands = [this.current];
  private pending: PendingHereDocument[] = [];

  constructor(private readonly source: string) {}

  scan(): SimpleCommand[] {
    for (this.skipBlanks(); this.at < this.source.length; this.skipBlanks()) {
      if (this.source[this.at] === '#') {
        this.upTo('\n');
        continue;
      }
      const operator = this.take(OPERATOR);
      if (operator) this.apply(operator);
      else this.current.words.push(this.word());
    }
    return this.commands.filter((command) => command.words.length > 0);
  }

  private apply(operator: string): void {
    if (operator === '<<' || operator === '<<-') {
      const start = this.at;
      const delimiter = this.word();
      this.pending.push({
        command: this.current,
        delimiter,
        literal: /['"\\]/.test(this.source.slice(start, this.at)),
      });
    } else if (operator === '<<<') {
      this.current.input = `${this.word()}\n`;
    } else if (operator === '<') {
      this.current.inputFile = this.word();
    } else if (operator.includes('>')) {
      if (operator.includes('>&')) return;
      const path = this.word();
      if (!operator.startsWith('2')) this.current.output = { path, append: operator.includes('>>') };
    } else {
      if (operator === '\n') this.readHereDocuments();
      this.current = { words: [], pipedFrom: operator === '|' ? this.current : undefined };
      this.commands.push(this.current);
    }
  }

  private readHereDocuments(): void {
    for (const { command, delimiter, literal } of this.pending) {
      let body = '';
      while (this.at < this.source.length) {
        const line = this.upTo('\n');
        this.at++;
        if (line.trim() === delimiter) break;
        body += `${line}\n`;
      }
      command.input = literal ? body : body.replace(/\\([$`\\])/g, '$1');
    }
    this.pending = [];
  }

  private word(): string {
    this.skipBlanks();
    let word = '';
    for (;;) {
      const character = this.source[this.at];
      if (character === "'") {
        this.at++;
        word += this.upTo("'");
        this.at++;
      } else if (character === '"') {
        word += this.doubleQuoted();
      } else if (character === '\\') {
        word += this.source[this.at + 1] ?? '';
        this.at += 2;
      } else {
        const bare = this.take(BARE);
        if (!bare) return word;
        word += bare;
      }
    }
  }

  private doubleQuoted(): string {
    const start = ++this.at;
    while (this.at < this.source.length && this.source[this.at] !== '"')
      this.at += this.source[this.at] === '\\' ? 2 : 1;
    return this.source.slice(start, this.at++).replace(/\\([$`"\\])/g, '$1');
  }

  private upTo(character: string): string {
    const start = this.at;
    const end = this.source.indexOf(character, start);
    this.at = end < 0 ? this.source.length : end;
    return this.source.slice(start, this.at);
  }

  private skipBlanks(): void {
    while (this.take(/[^\S\n]+|\\\n/y));
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const text = pattern.exec(this.source)?.[0];
    this.at += text?.length ?? 0;
    return text;
  }
}

/** No agent types more. Past it, a command is kept as text, but its edits and its outcome are not looked for. */
export const MAX_COMMAND = 1_000_000;

export const parseShell = (source: string): SimpleCommand[] =>
  source.length > MAX_COMMAND ? [] : new ShellScanner(source).scan();
