import { asText, parseJson } from '../support/json';
import { splitLines } from '../text/decode';

/** A Jupyter notebook is JSON, with its cells' text in strings. This spells that text out, and keeps each line's place in the file. */

export interface NotebookLine {
  text: string;
  /** Its number in the file. A cell that is stored as one string has all its lines on one. */
  line: number;
  /** For a line of a code cell, the cell's position among all cells. */
  codeCell?: number;
}

const STRING = String.raw`("(?:[^"\\]|\\.)*")`;
const ITEM = new RegExp(String.raw`^\s*${STRING},?\s*$`);
const SOURCE = /^\s*"source":\s*(.*?),?\s*$/;
/** The regular expressions here would run out of stack on an image. */
const MAX_LINE_LENGTH = 200_000;
const EXTENSIONS: Record<string, string> = {
  ...{ javascript: 'js', typescript: 'ts', rust: 'rs', ruby: 'rb', bash: 'sh', go: 'go', java: 'java' },
  ...{ python: 'py', 'c#': 'cs', csharp: 'cs', 'c++': 'cpp' },
};

export const isNotebook = (path: string): boolean => /\.ipynb$/i.test(path);

/** The text of cells that one line of the file holds, or else the line as it is. */
export function spelledOut(line: string): string {
  if (line.length > MAX_LINE_LENGTH) return line;
  const value = parseJson(ITEM.exec(line)?.[1] ?? SOURCE.exec(line)?.[1] ?? '');
  const text = Array.isArray(value) ? value.map(asText).join('') : value;
  return typeof text === 'string' ? text.replace(/\r?\n$/, '') : line;
}

export function notebookLinesOf(lines: readonly string[]): NotebookLine[] {
  let [cell, isCode, isInSource] = [-1, false, false];
  return lines.flatMap((text, at): NotebookLine[] => {
    const type = /^\s*"cell_type":\s*"(\w+)"/.exec(text)?.[1];
    if (type !== undefined) [cell, isCode] = [cell + 1, type === 'code'];
    const source = text.length > MAX_LINE_LENGTH ? undefined : SOURCE.exec(text)?.[1];
    const holdsText = isInSource ? !/^\s*\]/.test(text) : source !== undefined && source !== '[';
    isInSource = source === '[' || (isInSource && holdsText);
    if (!holdsText) return [{ text, line: at + 1 }];
    const own = splitLines(`${spelledOut(text)}\n`);
    return own.map((each) => ({ text: each, line: at + 1, codeCell: isCode ? cell : undefined }));
  });
}

/** A name for a file in the language of a notebook's code. */
export function codeFileNameOf(lines: readonly string[]): string {
  const named = lines.findLast((line) => /^\s*"language":/.test(line)) ?? '';
  const language = /:\s*"([^"]+)"/.exec(named)?.[1]?.toLowerCase() ?? 'python';
  return `cell.${EXTENSIONS[language] ?? 'txt'}`;
}
