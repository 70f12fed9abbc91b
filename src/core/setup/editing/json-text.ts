// The package's main file loads its parts in a way that a bundler cannot follow.
import {
  createScanner,
  parseTree,
  printParseErrorCode,
  type Node,
  type ParseError,
} from 'jsonc-parser/lib/esm/main.js';
import { bytesOf } from '../../support/files';
import { decodeText, splitLines } from '../../text/decode';
import { unicodeEscaped } from '../../text/escapes';
import { Unusable } from './addition';
import { lineEndOf } from './lines';

/** Edits of JSON with comments. The library's own would reformat the lines around them, which no undo could repair. */

export type { Node };
export type JsonPath = readonly (string | number)[];

const endOf = (node: Node): number => node.offset + node.length;
export const sourceOf = (text: string, node: Node): string => text.slice(node.offset, endOf(node));

/** Undefined if there is nothing but white space and comments. */
export function treeOf(text: string): Node | undefined {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (!errors[0]) return tree;
  const lines = splitLines(`${text.slice(0, errors[0].offset)}.`);
  const cause = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&');
  throw new Unusable(
    `is not valid JSON: ${cause.toLowerCase()} at line ${lines.length}, column ${lines.at(-1)?.length ?? 1}`,
  );
}

/** Of two members with one name the last counts, as in `JSON.parse`. */
export function nodeAt(tree: Node | undefined, path: JsonPath): Node | undefined {
  return path.reduce<Node | undefined>((node, step) => {
    if (typeof step === 'number') return node?.type === 'array' ? node.children?.[step] : undefined;
    const members = node?.type === 'object' ? (node.children ?? []) : [];
    return members.filter((member) => member.children?.[0]?.value === step).at(-1)?.children?.[1];
  }, tree);
}

export function valueOf(node: Node | undefined): unknown {
  if (node?.type === 'array') return node.children?.map(valueOf);
  if (node?.type !== 'object') return node?.value;
  return Object.fromEntries(
    (node.children ?? []).map(({ children = [] }) => children.map(valueOf) as [string, unknown]),
  );
}

export const isBlank = (text: string, container: Node): boolean => sourceOf(text, container).slice(1, -1).trim() === '';

export const replaced = (text: string, node: Node, source: string): string =>
  text.slice(0, node.offset) + source + text.slice(endOf(node));

function commaAfter(text: string, node: Node | undefined): number | undefined {
  if (!node) return undefined;
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(node));
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}

function marginAt(text: string, offset: number): string {
  const lineStart = Math.max(text.lastIndexOf('\n', offset), text.lastIndexOf('\r', offset)) + 1;
  return /^[ \t]*/.exec(text.slice(lineStart, offset))?.[0] ?? '';
}

/** ASCII reads the same in every encoding. */
const inAscii = (json: string): string => json.replace(/[^\0-~]/g, unicodeEscaped);

/** Adds an item or, with a key, a member. It goes last, because Codex knows the hooks that it trusts by their places. */
export function appended(text: string, container: Node, value: unknown, key?: string): string {
  const lineEnd = lineEndOf(text);
  const step = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const outer = marginAt(text, container.offset);
  const margin = lineEnd + outer + step;
  const label = key === undefined ? '' : `${JSON.stringify(key)}: `;
  const source = margin + inAscii(label + JSON.stringify(value, null, step)).replaceAll('\n', margin);
  const close = endOf(container) - 1;
  if (isBlank(text, container))
    return text.slice(0, container.offset + 1) + source + lineEnd + outer + text.slice(close);

  // After any comments, which then stay beside what they speak of.
  const at = text.slice(0, close).trimEnd().length;
  const last = container.children?.at(-1);
  if (!last) return text.slice(0, at) + source + text.slice(at);
  if (commaAfter(text, last) !== undefined) return `${text.slice(0, at)}${source},${text.slice(at)}`;
  return `${text.slice(0, endOf(last))},${text.slice(endOf(last), at)}${source}${text.slice(at)}`;
}

/** Takes out an item, or the member whose value this is. */
export function without(text: string, value: Node): string {
  const node = value.parent?.type === 'property' ? value.parent : value;
  const siblings = node.parent?.children ?? [];
  const comma = commaAfter(text, node) ?? commaAfter(text, siblings[siblings.indexOf(node) - 1]);
  const rest = comma === undefined ? text : text.slice(0, comma) + text.slice(comma + 1);
  const start = node.offset - Number(comma !== undefined && comma < node.offset);
  const [before, after] = [rest.slice(0, start), rest.slice(start + node.length)];
  const trimmed = before.trimEnd();
  // A line comment would swallow what follows.
  const isAfterComment = /\/\/[^"\r\n]*$|^\s*\/\//.test(splitLines(trimmed.slice(-1000)).at(-1) ?? '');
  return (isAfterComment && !/^[ \t]*[\r\n]/.test(after) ? before : trimmed) + after;
}

/** A value in a settings file that setup only looks at. A missing or broken file has none. */
export function settingAt(file: string, path: JsonPath): unknown {
  return valueOf(nodeAt(parseTree(decodeText(bytesOf(file) ?? Buffer.alloc(0))), path));
}
