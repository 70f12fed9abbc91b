import * as patterns from './secret-patterns';
import * as shapes from './secret-shapes';
import { isPlaceholder, isSecretLiteral, isSecretWord, looksGenerated, looksRandom } from './secret-values';

export const REDACTED = '[redacted]';
const PRIVATE = '[private]';
const LONGEST_NAME = 60;

/** Removes secrets and `<private>` spans. Every line break stays, so line numbers still hold. */
export function redact(text: string): string {
  const withoutKeys = withoutPrivateSpans(text).replace(
    patterns.PRIVATE_KEY_BLOCK,
    (block) => REDACTED + lineBreaksOf(block),
  );
  return withoutManifestData(withoutKnownShapes(withoutKeys))
    .replace(patterns.AUTHORIZATION, (all, lead: string, value: string) =>
      looksRandom(value) || value.length >= 24 ? lead + REDACTED : all,
    )
    .replace(patterns.URL_PASSWORD, redactPassword)
    .replace(patterns.USER_FLAG, redactPassword)
    .replace(patterns.SECRET_ASSIGNMENT, redactValue)
    .replace(patterns.SECRET_FLAG, redactValue)
    .replace(patterns.LONG_VALUE, redactGenerated);
}

function withoutKnownShapes(given: string): string {
  let text = given;
  for (const [mark, shape] of shapes.MARKED_SECRETS) if (text.includes(mark)) text = text.replace(shape, REDACTED);
  if (text.includes('\\')) text = text.replace(shapes.PREFIXED_SECRET_AFTER_ESCAPE, `$1${REDACTED}`);
  return text.replace(shapes.PREFIXED_SECRET, REDACTED).replace(shapes.ID_AND_SECRET, REDACTED);
}

function withoutManifestData(text: string): string {
  if (!text.includes('kind') || !patterns.SECRET_MANIFEST.test(text)) return text;
  return text.replace(patterns.MANIFEST_DATA, (data) => data.replace(patterns.MANIFEST_VALUE, `$1${REDACTED}`));
}

/** A name such as `key` or `datadog` says too little by itself, so the value has to look the part. */
function redactGenerated(all: string, lead: string, value: string, at: number, text: string): string {
  const before = text.slice(Math.max(0, at - LONGEST_NAME), at);
  const isListed = lead.startsWith(',') && !/["']$/.test(before);
  if (!isListed && looksGenerated(value) && patterns.TELLING_NAME.test(before) && !/^\/\/|:\/\//.test(value))
    return lead + REDACTED;
  // A name and its value can both lie inside a long word: `--env=DATADOG=…`.
  const [, name, operator = '', rest = ''] = /^([^=:]{1,60})([=:])(.{14,})$/.exec(value) ?? [];
  const isNamed = name !== undefined && !rest.startsWith('/') && patterns.TELLING_NAME.test(name);
  return isNamed && looksGenerated(rest) ? lead + name + operator + REDACTED : all;
}

export const lineBreaksOf = (text: string): string => text.replace(/[^\n]+/g, '');

/** A span that is never closed hides the rest of the text. A tag in backticks is only talked about. */
function withoutPrivateSpans(text: string): string {
  let kept = '';
  let from = 0;
  let depth = 0;
  for (const tag of text.matchAll(/(?<!`)<private>|<\/private>/gi)) {
    if (tag[0][1] !== '/') {
      if (depth++ > 0) continue;
      kept += text.slice(from, tag.index);
      from = tag.index;
    } else if (depth > 0 && --depth === 0) {
      kept += PRIVATE + lineBreaksOf(text.slice(from, tag.index));
      from = tag.index + tag[0].length;
    }
  }
  return kept + (depth > 0 ? PRIVATE + lineBreaksOf(text.slice(from)) : text.slice(from));
}

function redactPassword(all: string, lead: string, password: string): string {
  return isPlaceholder(password) ? all : lead + REDACTED;
}

function redactValue(all: string, lead: string, operator: string, given: string, at: number, text: string): string {
  const quote = /^\\?["']/.exec(given)?.[0] ?? '';
  const isPassword = /pass|pwd/i.test(lead);
  if (quote) {
    const value = given.slice(quote.length, -quote.length);
    return isSecretLiteral(value, isPassword) ? lead + quote + REDACTED + quote : all;
  }
  if (isPlaceholder(given)) return all;
  const value = /^.*?(?=&\w+=|[,;.)}\]]{0,4}$)/.exec(given)?.[0] ?? given;
  const endsLine = value === given && /^[ \t]*(?:\n|#|$)/.test(text.slice(at + all.length, at + all.length + 20));
  const isEnvironmentLine = operator === '=' && lead === lead.toUpperCase();
  const isYamlPassword = isPassword && endsLine && operator.trim() === ':';
  return isSecretWord(value, isEnvironmentLine, isYamlPassword) ? lead + REDACTED + given.slice(value.length) : all;
}
