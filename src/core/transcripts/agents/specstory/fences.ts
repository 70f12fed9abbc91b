export interface Fence {
  language: string;
  text: string;
  /** The lines that it takes up, its own two included. */
  from: number;
  to: number;
}

export const fenceOf = (line = ''): string | undefined => /^`{3,}(?!.*`)/.exec(line.slice(0, 300))?.[0];

export const closes = (fence: string, line = ''): boolean => line.startsWith(fence) && fenceOf(line) === line.trimEnd();

export function fencesIn(lines: readonly string[]): Fence[] {
  const fences: Fence[] = [];
  for (let from = 0; from < lines.length; from++) {
    const fence = fenceOf(lines[from]);
    if (!fence) continue;
    let end = from + 1;
    while (end < lines.length && !closes(fence, lines[end])) end++;
    const language = lines[from]?.slice(fence.length).trim() ?? '';
    fences.push({ language, text: lines.slice(from + 1, end).join('\n'), from, to: end + 1 });
    from = end;
  }
  return fences;
}

/** All from the first fence to the last, for a file's text, whose own fences some versions escape and others do not. */
export function outerFenceText(lines: readonly string[]): string | undefined {
  const [first, last] = [lines.findIndex(fenceOf), lines.findLastIndex(fenceOf)];
  return last > first
    ? lines
        .slice(first + 1, last)
        .join('\n')
        .replaceAll('\\```', '```')
    : undefined;
}

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', '#34': '"', '#39': "'", '#96': '`' };

/** Some versions of the extension escape code. Where the characters themselves occur, it was not escaped. */
export function unescaped(text: string): string {
  if (/[<>]/.test(text)) return text.includes('`') ? text : text.replaceAll('&#96;', '`');
  return text.replace(/&(lt|gt|amp|quot|#34|#39|#96);/g, (entity, name: string) => ENTITIES[name] ?? entity);
}
