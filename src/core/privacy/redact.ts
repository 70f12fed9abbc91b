import * as patterns from './secret-patterns';

const REDACTED = '[redacted]';
const PRIVATE = '[private]';

/** Removes secrets and `<private>` spans. Every line break stays, so line numbers still hold. */
export function redact(text: string): string {
  return withoutPrivateSpans(text)
    .replace(patterns.PRIVATE_KEY_BLOCK, (block) => REDACTED + lineBreaksOf(block))
    .replace(patterns.SELF_EVIDENT_SECRET, REDACTED)
    .replace(patterns.AUTHORIZATION, (all, lead: string, value: string) =>
      looksRandom(value) || value.length >= 24 ? lead + REDACTED : all,
    )
    .replace(patterns.URL_PASSWORD, redactPassword)
    .replace(patterns.USER_FLAG, redactPassword)
    .replace(patterns.SECRET_ASSIGNMENT, redactValue)
    .replace(patterns.SECRET_FLAG, redactValue);
}

const lineBreaksOf = (text: string): string => text.replace(/[^\n]+/g, '');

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

const isPlaceholder = (value: string): boolean =>
  /^(?:\$[{(]|\$[A-Za-z_]+$|\$[A-Z_][A-Z\d_]*$|\{|<|%[sv(]|%\w+%|\[(?:redacted|private)\]|[*x.…]+$)/.test(value);

const looksRandom = (value: string): boolean => /\d/.test(value) && /[A-Za-z]/.test(value);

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

function isSecretLiteral(value: string, isPassword: boolean): boolean {
  if (value.length < 4 || isPlaceholder(value) || /^[A-Z]+(?:_[A-Z]+)+$|^\s|\s$/.test(value)) return false;
  if (isPassword) return !/^password$/i.test(value);
  return !/\s/.test(value) && (value.length >= 12 || (value.length >= 6 && looksRandom(value)));
}

const TYPE_OR_KEYWORD = /^(?:string|str|bool|boolean|number|int|bytes|none|null|nil|true|false|undefined|required)$/i;

/** Without quotes, a value may just as well be code: `token = getToken()`, `password: options.password`. */
function isSecretWord(value: string, isEnvironmentLine: boolean, isYamlPassword: boolean): boolean {
  const isCode = /^[&*!]?[A-Za-z_$][\w$.?:]*[([<]|^[&*]?[A-Za-z_$][\w$]*(?:\??\.[A-Za-z_$][A-Za-z_$]*\d?)+!?$/.test(
    value,
  );
  if (value.length < 4 || isCode || isPlaceholder(value) || TYPE_OR_KEYWORD.test(value)) return false;
  if (isEnvironmentLine) return true;
  if (isYamlPassword && !/pass|pwd|^[A-Z][a-z]+(?:[A-Z][a-z]+)*$/.test(value)) return true;
  return (
    (looksRandom(value) && value.length >= 6 && !/^[A-Za-z_]*(?:oken|ecret|ey|uth|ase)\d+$/.test(value)) ||
    /^[A-Za-z+/=]{32,}$/.test(value)
  );
}
