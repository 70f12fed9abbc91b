import { unicodeEscaped } from '../../core/text/escapes';
import { painted, dim } from './colours';

/** Control characters and direction overrides, which would let a transcript drive the terminal. */
const UNSAFE = /(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** Also right for JSON, where the escapes stand for the same characters. */
export const inert = (text: string): string => text.replace(UNSAFE, unicodeEscaped);

export function print(text: string): void {
  process.stdout.write(`${painted(inert(text), process.stdout)}\n`);
}

/** A pipe or a file gets every byte as it is. */
export function printDocument(text: string): void {
  process.stdout.write(process.stdout.isTTY ? inert(text) : text);
}

export function warn(text: string): void {
  process.stderr.write(`${painted(inert(text), process.stderr)}\n`);
}

/** For a person who is watching, and for no script. */
export function hint(text: string): void {
  if (process.stderr.isTTY) warn(dim(text));
}

export const canAsk = (): boolean => process.stdin.isTTY && process.stderr.isTTY;

/** The end of the input, or Ctrl+C, is an empty answer. */
export async function ask(question: string): Promise<string> {
  const terminal = (await import('node:readline')).createInterface({ input: process.stdin, output: process.stderr });
  return new Promise<string>((resolve) =>
    terminal.once('close', () => resolve('')).question(question, resolve),
  ).finally(() => terminal.close());
}
