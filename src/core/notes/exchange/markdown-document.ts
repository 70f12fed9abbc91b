import { parse } from 'yaml';
import { asObject, type Json } from '../../support/json';
import { withoutCode } from '../../text/markdown';

export interface Section {
  /** 0 for the text before the first heading. */
  level: number;
  heading: string;
  /** Up to the next heading of any level. */
  text: string;
}

/** Text that was copied from a web page has no-break spaces, even in its markup. */
export const withPlainSpaces = (text: string): string => text.replaceAll('\u00a0', ' ');

/** Every value is text, so that an id such as 1234e567 does not turn into a number. Undefined if it is not YAML. */
export function parseYaml(text: string): Json | undefined {
  try {
    return asObject(parse(text, { schema: 'failsafe', logLevel: 'error', uniqueKeys: false }));
  } catch {
    return undefined;
  }
}

/** Front matter that cannot be read stays in the body. */
export function splitFrontMatter(text: string): { fields: Json; body: string } {
  const [whole = '', yaml = ''] = /^\s*---[ \t]*\n([^]*?)(?<=\n)---[ \t]*(?:\n|$)/.exec(text) ?? [];
  const fields = parseYaml(yaml);
  const isRead = fields && (Object.keys(fields).length > 0 || !yaml.replace(/^#.*/gm, '').trim());
  return isRead ? { fields, body: text.slice(whole.length).trim() } : { fields: {}, body: text.trim() };
}

export function sectionsOf(given: string): Section[] {
  const underlined = [...withoutCode(given).matchAll(/(?<=^|\n\n)(\S.*)\n(={3,}|-{3,})[ \t]*(?=\n|$)/g)];
  const markdown = underlined.reduceRight((text, { 0: whole, 1: line = '', 2: rule = '', index }) => {
    const heading = `${rule.startsWith('=') ? '#' : '##'} ${text.slice(index, index + line.length)}`;
    return text.slice(0, index) + heading + text.slice(index + whole.length);
  }, given);
  const starts = [...withoutCode(markdown).matchAll(/^#{1,6}[ \t]/gm)].map(({ index }) => index);
  const sections = starts.map((start, at) => {
    const [, marks = '', heading = '', text = ''] = /^(#+)(.*)([^]*)/.exec(markdown.slice(start, starts[at + 1])) ?? [];
    return { level: marks.length, heading: heading.trim(), text: text.trim() };
  });
  return [{ level: 0, heading: '', text: markdown.slice(0, starts[0]).trim() }, ...sections];
}

export const markdownOf = (sections: readonly Section[]): string =>
  sections
    .flatMap(({ level, heading, text }) => [level > 0 && `${'#'.repeat(level)} ${heading}`, text])
    .filter(Boolean)
    .join('\n\n');

/** Replaces what a global pattern matches, except in code. */
export function replaceOutsideCode(markdown: string, pattern: RegExp, by: (match: RegExpExecArray) => string): string {
  const masked = withoutCode(markdown);
  return [...markdown.matchAll(pattern)]
    .filter(({ index }) => masked[index] === markdown[index])
    .reduceRight(
      (text, match) => text.slice(0, match.index) + by(match) + text.slice(match.index + match[0].length),
      markdown,
    );
}
