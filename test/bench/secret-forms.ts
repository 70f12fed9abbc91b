import { execFileSync } from 'node:child_process';
import RandExp from 'randexp';
import { parse } from 'smol-toml';
import type { Prose } from './prose';

/** Makes secrets from the rules of gitleaks and secretlint, which are read from clones of their repositories. */

export interface Form {
  rule: string;
  /** What a program would call it, if the rule knows it only by a name. */
  names?: string[];
  secret: () => string;
}

const git = (directory: string, ...args: string[]): string =>
  execFileSync('git', ['-C', directory, ...args], { encoding: 'utf8', maxBuffer: 1 << 26 });

function makerOf(pattern: string, prose: Prose, ignoresCase = false): () => string {
  const maker = new RandExp(new RegExp(pattern, ignoresCase ? 'i' : ''));
  maker.max = 20;
  maker.randInt = (least, most) => least + prose.below(Math.min(most - least, 300) + 1);
  return () => maker.gen();
}

/** These rules describe a whole command or file, which random text would not be. */
function wholeForms(prose: Prose): Form[] {
  const value = makerOf('[A-Za-z0-9]{24}', prose);
  const base64 = makerOf('[A-Za-z0-9+/]{64}', prose);
  const pem = (): string => `-----BEGIN EC PRIVATE KEY-----\n${base64()}\n${base64()}\n-----END EC PRIVATE KEY-----`;
  const headers = ['Authorization: Basic', 'Authorization: Bearer', 'Authorization:', 'X-Api-Key:', 'X-Auth-Token:'];
  const forms: Record<string, () => string> = {
    'curl-auth-header': () => `curl -H "${headers[prose.below(headers.length)] ?? ''} ${value()}" example.invalid`,
    'curl-auth-user': () => `curl -sS \\\n  -u deploy:${value()} example.invalid`,
    'kubernetes-secret-yaml': () => `kind: Secret\ndata:\n  database: ${base64()}`,
    'nuget-config-password': () => `<add key="ClearTextPassword" value="${value()}" />`,
    'freemius-secret-key': () => `'secret_key' => 'sk_${value()}#+%^@',`,
    'private-key': pem,
    'secretlint privatekey': pem,
    'secretlint gcp': () => JSON.stringify({ type: 'service_account', private_key: pem() }),
    'secretlint basicauth': () => `https://deploy:${value()}@example.invalid/`,
    'secretlint database-connection-string': () => `mongodb+srv://app:${value()}@db.example.invalid/app`,
  };
  return Object.entries(forms).map(([rule, secret]) => ({ rule, secret }));
}

const OPERATOR = String.raw`(?:=|>|:{1,3}=|\|\||:|=>|\?=|,)[\x60'"\s=]{0,5}`;
const ENDING = /\(\?:(?:\[\\x60'"\\s;\]|\$\||\[\^).*$|\\b$/;

/** From Go's dialect. A rule that ignores case does so for its letters' classes, but a prefix is spelled one way. */
const inJavaScript = (pattern: string): string =>
  pattern
    .replace(/\(\?i\)/g, '')
    .replace(/\(\?(?:-?i:|P<\w+>)/g, '(?:')
    .replace('[[:alnum:]]', '[A-Za-z0-9]')
    .replace(/^\(\?:\^\|\[.*?\]\)/, '')
    .replace(/\\r\\n(?=\])/, '')
    .replace(/(?<=[a-z]{3})\.(?=[a-z]{3})/g, '\\.');

function gitleaksForm(rule: string, regex: string, prose: Prose): Form {
  const [name = '', value] = regex.split(OPERATOR);
  const pattern = inJavaScript((value ?? name).split('|\\b(')[0]?.replace(ENDING, '') ?? '');
  const makers = [pattern, regex.includes('(?i') ? pattern.replace(/\[a-z/g, '[A-Za-z') : pattern].map((each) =>
    makerOf(each, prose),
  );
  const secret = (): string => makers[prose.below(2)]?.().replaceAll('"', '') ?? '';
  if (value === undefined) return { rule, secret };
  const keyword =
    /:([A-Za-z_][\w-]+)[|)]/.exec(name.replace(/\[([A-Z])[a-z]\]/g, '$1').replaceAll('[_-]?', ''))?.[1] ??
    rule.split('-', 1).join();
  const own = rule.toUpperCase().replaceAll('-', '_');
  return { rule, secret, names: own.includes(keyword.toUpperCase()) ? [keyword, `${keyword}Token`, own] : [keyword] };
}

export function gitleaksForms(directory: string, prose: Prose): Form[] {
  const { rules } = parse(git(directory, 'show', 'HEAD:config/gitleaks.toml')) as {
    rules: { id: string; regex?: string }[];
  };
  const whole = wholeForms(prose);
  return rules.flatMap(({ id, regex }) =>
    regex === undefined ? [] : (whole.find(({ rule }) => rule === id) ?? gitleaksForm(id, regex, prose)),
  );
}

/** The rules of its recommended preset. Their patterns are the literals that refuse to begin inside a word. */
export function secretlintForms(directory: string, prose: Prose): Form[] {
  const sourceOf = (name: string): string =>
    git(directory, 'show', `HEAD:packages/@secretlint/secretlint-rule-${name}/src/index.ts`);
  const names = [...sourceOf('preset-recommend').matchAll(/from "@secretlint\/secretlint-rule-([\w-]+)"/g)];
  const whole = wholeForms(prose);
  return names.flatMap(([, name = '']) => {
    const rule = `secretlint ${name}`;
    const literals = sourceOf(name).matchAll(/[ =]\/(?:\(\?<!\\p\{L\}\)|\\b|(?=sk-|https:))(.+)\/g[ui]?;$/gm);
    const patterns = [...literals].map(([, pattern = '']) => pattern.replace(/\(\?!.*$/, '').replace(/\?<\w+>/g, ''));
    const own = patterns.map((pattern) => ({ rule, secret: makerOf(pattern, prose) }));
    return [...own, ...whole.filter((form) => form.rule === rule)];
  });
}
