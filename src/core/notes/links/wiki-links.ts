import { withoutCode } from '../../text/markdown';

export interface WikiLink {
  /** A path, `path#symbol` or a note's id. */
  target: string;
  label?: string;
  /** Offsets in the text, with the brackets. */
  start: number;
  end: number;
}

/** Paths such as `app/[[...slug]]/page.tsx` have brackets of their own. */
const LINK = /\[\[(?!\s)((?:[^[\]\n]|\[(?:[^[\]\n]|\[[^[\]\n]{0,200}\]){0,200}\]){1,500})\]\]/g;

/** `[[target]]` and `[[target|label]]`. In code, double brackets are the shell's or TOML's. */
export function linksIn(markdown: string): WikiLink[] {
  if (!markdown.includes('[[')) return [];
  return [...withoutCode(markdown).matchAll(LINK)].flatMap(({ 0: whole, 1: inner = '', index }) => {
    const [target, label] = inner.split(/\|(.*)/, 2).map((part) => part.trim().normalize('NFC') || undefined);
    return target ? [{ target, label, start: index, end: index + whole.length }] : [];
  });
}

/** The text as it reads: each link gives way to its label, or the title of the note that it names, or its target. */
export function withoutLinkMarks(markdown: string, titleOf?: (target: string) => string | undefined): string {
  return linksIn(markdown).reduceRight(
    (text, { target, label, start, end }) =>
      text.slice(0, start) + (label ?? titleOf?.(target) ?? target) + text.slice(end),
    markdown,
  );
}

/** What has been typed so far of a link that is still open at the end of the text. */
export const openLinkIn = (before: string): string | undefined =>
  /\[\[((?:[^[\]\n|]|\[[^[\]\n]*\])*)$/.exec(before)?.[1];
