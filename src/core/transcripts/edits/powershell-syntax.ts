/** Cuts a PowerShell script into statements, pipelines and arguments. */

export interface Token {
  kind: 'word' | 'text' | 'operator';
  value: string;
}

const BLANK_OR_COMMENT = /(?:[^\S\n]|`\n)+|#[^\n]*/y;
const OPERATOR = /&&|\|\||[\d*]?>>?(?:&\d)?|[|;\n(){},=]/y;
const WORD = /[^\s|;(){},>='"]+/y;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '' };
const unescaped = (text: string): string =>
  text.replace(/`([^])/g, (_, escaped: string) => ESCAPES[escaped] ?? escaped);

/** The string or here-string that begins at a position, and where it ends. */
function stringAt(source: string, start: number): { value: string; end: number } | undefined {
  const [opening, hereQuote, plainQuote] = /^(?:@(['"])[ \t]*\n|(['"]))/.exec(source.slice(start, start + 40)) ?? [];
  const quote = hereQuote ?? plainQuote;
  if (!opening || !quote) return undefined;
  const from = start + opening.length;
  let end = from;
  if (hereQuote) {
    end = source.indexOf(`\n${quote}@`, from - 1);
    if (end < 0) end = source.length;
  } else {
    const isEscape = (at: number): boolean =>
      source.startsWith(quote + quote, at) || (quote === '"' && source[at] === '`');
    while (end < source.length && (isEscape(end) || source[end] !== quote)) end += isEscape(end) ? 2 : 1;
  }
  const raw = hereQuote ? source.slice(from, end) : source.slice(from, end).replaceAll(quote + quote, quote);
  return { value: quote === '"' ? unescaped(raw) : raw, end: end + (hereQuote ? 3 : 1) };
}

function tokensOf(source: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < source.length;) {
    const take = (pattern: RegExp): string | undefined => {
      pattern.lastIndex = at;
      const text = pattern.exec(source)?.[0];
      at += text?.length ?? 0;
      return text;
    };
    if (take(BLANK_OR_COMMENT)) continue;
    const text = stringAt(source, at);
    const operator = text ? undefined : take(OPERATOR);
    if (text) at = text.end;
    const value = text?.value ?? operator ?? take(WORD) ?? source.charAt(at++);
    tokens.push({ kind: text ? 'text' : operator ? 'operator' : 'word', value });
  }
  return tokens;
}

export const isOperator = (token: Token | undefined, pattern: RegExp): boolean =>
  token?.kind === 'operator' && pattern.test(token.value);

/** The statements, each as the stages of its pipeline. What stands in brackets stays with its stage. */
export function pipelinesOf(source: string): Token[][][] {
  const tokens = tokensOf(source);
  const pipelines: Token[][][] = [[[]]];
  let depth = 0;
  tokens.forEach((token, at) => {
    depth = Math.max(0, depth + Number(isOperator(token, /[({]/)) - Number(isOperator(token, /[)}]/)));
    if (token.value === '\n' && (depth > 0 || isOperator(tokens[at - 1], /^[|,]$/))) return;
    if (depth === 0 && isOperator(token, /^(?:[;\n]|&&|\|\|)$/)) pipelines.push([[]]);
    else if (depth === 0 && isOperator(token, /^\|$/)) pipelines.at(-1)?.push([]);
    else pipelines.at(-1)?.at(-1)?.push(token);
  });
  return pipelines;
}

const SWITCH = /^-(?:append|force|nonewline|noclobber|passthru|raw)$/i;

/** A cmdlet's arguments. One may be several tokens: a list, or an expression in brackets. */
export function argumentsOf(tokens: readonly Token[]): { named: Map<string, Token[]>; positional: Token[][] } {
  const groups: Token[][] = [];
  let depth = 0;
  tokens.forEach((token, at) => {
    const goesOn =
      depth > 0 || isOperator(token, /,/) || isOperator(tokens[at - 1], /,/) || tokens[at - 1]?.value === '@';
    if (goesOn) groups.at(-1)?.push(token);
    else groups.push([token]);
    depth += Number(isOperator(token, /[({]/)) - Number(isOperator(token, /[)}]/));
  });
  const [named, positional] = [new Map<string, Token[]>(), [] as Token[][]];
  for (let at = 0; at < groups.length; at++) {
    const group = groups[at] ?? [];
    const name = group[0]?.kind === 'word' && group[0].value.startsWith('-') ? group[0].value.toLowerCase() : undefined;
    if (name) named.set(name, SWITCH.test(name) ? [] : (groups[++at] ?? []));
    else positional.push(group);
  }
  return { named, positional };
}
