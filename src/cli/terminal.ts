/** Control characters and direction overrides, which would let a transcript drive the terminal. */
const UNSAFE = /(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Also right for JSON, where the escapes stand for the same characters. */
export const inert = (text: string): string => text.replace(UNSAFE, escaped);

export function print(text: string): void {
  process.stdout.write(`${inert(text)}\n`);
}

/** A pipe or a file gets every byte as it is. */
export function printDocument(text: string): void {
  process.stdout.write(process.stdout.isTTY ? inert(text) : text);
}

export function warn(text: string): void {
  process.stderr.write(`${inert(text)}\n`);
}

export const canAsk = (): boolean => process.stdin.isTTY && process.stderr.isTTY;

/** The end of the input, or Ctrl+C, is an empty answer. */
export async function ask(question: string): Promise<string> {
  const terminal = (await import('node:readline')).createInterface({ input: process.stdin, output: process.stderr });
  return new Promise<string>((resolve) =>
    terminal.once('close', () => resolve('')).question(question, resolve),
  ).finally(() => terminal.close());
}

const REDRAW_MS = 100;
const CLEAR_LINE = '\r\u001b[K';

/** A line on standard error that is rewritten in place. It shows only on a terminal. */
export class ProgressLine {
  private drawn = 0;

  show(text: string): void {
    if (!process.stderr.isTTY || Date.now() - this.drawn < REDRAW_MS) return;
    this.drawn = Date.now();
    process.stderr.write(
      CLEAR_LINE +
        inert(text)
          .replace(/\s/g, ' ')
          .slice(0, (process.stderr.columns || 80) - 1),
    );
  }

  /** Shows the text until the work is done. */
  async during<T>(text: string, work: Promise<T>): Promise<T> {
    this.show(text);
    try {
      return await work;
    } finally {
      this.clear();
    }
  }

  clear(): void {
    if (this.drawn) process.stderr.write(CLEAR_LINE);
  }
}
