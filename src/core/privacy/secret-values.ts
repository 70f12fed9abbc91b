/** Tells a secret from code, a placeholder or an ordinary word. */

export const isPlaceholder = (value: string): boolean =>
  /^(?:\$[{(]|\$[A-Za-z_]+$|\$[A-Z_][A-Z\d_]*$|\{|<|%[sv(]|%\w+%|\[(?:redacted|private)\]|[*x.…]+$)/.test(value);

export const looksRandom = (value: string): boolean => /\d/.test(value) && /[A-Za-z]/.test(value);

export function isSecretLiteral(value: string, isPassword: boolean): boolean {
  if (value.length < 4 || isPlaceholder(value) || /^[A-Z]+(?:_[A-Z]+)+$|^\s|\s$/.test(value)) return false;
  if (isPassword) return !/^password$/i.test(value);
  return !/\s/.test(value) && (value.length >= 12 || (value.length >= 6 && looksRandom(value)));
}

const TYPE_OR_KEYWORD = /^(?:string|str|bool|boolean|number|int|bytes|none|null|nil|true|false|undefined|required)$/i;

/** Without quotes, a value may just as well be code: `token = getToken()`, `password: options.password`. */
export function isSecretWord(value: string, isEnvironmentLine: boolean, isYamlPassword: boolean): boolean {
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

const SAYABLE = /^(?=.*[aeiouy])(?!.*[^aeiouy]{5})(?!.*(?:q[^ul]|[jvx][^aeiouycpt]|[bcdfgkmpqvwz][jqxz]))/i;

function isMadeOfWords(run: string): boolean {
  const words = run.match(/[A-Z]?[a-z]{3,}|[A-Z]{3,}(?![a-z])/g) ?? [];
  return words.filter((word) => SAYABLE.test(word)).join('').length >= run.length * 0.6;
}

/** It holds a long run of letters and digits that a machine chose, and no person. */
export function looksGenerated(value: string): boolean {
  const isGenerated = (run: string): boolean =>
    /^\d+$/.test(run) ? run.length >= 15 || /[a-f\d]{4}-[a-f\d]{4}-/i.test(value) : !isMadeOfWords(run);
  const runs = value.slice(0, 500).match(/[A-Za-z\d]{10,}/g) ?? [];
  if ((value.slice(0, 500).match(/\d[A-Za-z]|[A-Za-z]\d/g)?.length ?? 0) >= 3 + value.length / 16) return true;
  return runs.some((run) => (/\d/.test(value) || run.length >= 20) && isGenerated(run));
}
