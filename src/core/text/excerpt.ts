/** At most `limit` characters, cut between words where there are any, with an ellipsis if something is missing. */
export function clip(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const head = text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '');
  const space = head.lastIndexOf(' ');
  return `${(space > limit * 0.7 ? head.slice(0, space) : head).trimEnd()}…`;
}

/** A lone space, by far the commonest, needs no replacing. */
export function oneLine(text: string): string {
  return text.replace(/\s{2,}|[^\S ]/g, ' ').trim();
}

/** One line without Markdown's emphasis, heading, list and link marks. The words stay as they were. */
export function plainText(markdown: string): string {
  return oneLine(
    markdown
      .replace(/^[ \t]{0,8}(?:#{1,6}|[-*+>•])[ \t]+/gm, '')
      .replace(/(?<!!)\[([^[\]\n]{1,200})\]\([<[]?(?:https?:|\/|\.)[^()\s]{0,500}\)/g, '$1')
      .replace(/(?<![\w/*])\*\*(?=[^\s/*])([^*\n]{1,300})\*\*/g, '$1')
      .replace(/`([^`\n]{1,300})`/g, '$1'),
  );
}

/** A whole number with commas. `toLocaleString` would cost a command 15 ms, to load its tables. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(?:\d{3})+$)/g, ',');

export function plural(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** `share` is from 0 to 1. It is rounded down, so that 100% means done. */
export const percent = (share: number): string => `${Math.floor(share * 100)}%`;

/** Joins the lines that were broken only to fit a width, as in a commit message. Lists, code and short lines stay. */
export const unwrapped = (text: string): string =>
  text.replace(/(?<=^(?! {4}|\t).{55,80})\n {0,3}(?![\s*+•>#|-]|\d+[.)] |```|$)/gm, ' ');

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** For comparing texts whose indentation or line ends someone has mended. */
export const squeezed = (text: string): string => text.replace(/\s+/g, '');

/** Stands where a part of a text is left out. */
export const GAP = '[…]';
