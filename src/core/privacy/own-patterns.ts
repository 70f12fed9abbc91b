import type { RE2JS } from 're2js';
import { causeOf, usageError } from '../errors';
import { RecentCache } from '../support/recent-cache';
import { lineBreaksOf, redact, REDACTED } from './redact';

export type Redactor = (text: string) => string;

const SECRET_GROUP = 'secret';
const redactors = new RecentCache<Promise<Redactor>>(4);

/** RE2 takes linear time whatever the pattern, and is the dialect of gitleaks' rules. */
export async function compilePattern(pattern: string): Promise<RE2JS> {
  const { RE2JS: engine } = await import('re2js');
  let compiled: RE2JS;
  try {
    compiled = engine.compile(pattern, engine.MULTILINE);
  } catch (error) {
    throw usageError(`The secret pattern ${pattern} is not a regular expression that RE2 knows: ${causeOf(error)}.`);
  }
  if (compiled.matches('')) throw usageError(`The secret pattern ${pattern} matches an empty text.`);
  return compiled;
}

function without(pattern: RE2JS, text: string): string {
  const group = pattern.namedGroups()[SECRET_GROUP] ?? 0;
  let kept = '';
  let from = 0;
  for (const match = pattern.matcher(text); match.find();) {
    const [start, end] = [match.start(group), match.end(group)];
    if (start === end) continue;
    kept += text.slice(from, start) + REDACTED + lineBreaksOf(text.slice(start, end));
    from = end;
  }
  return kept + text.slice(from);
}

/** `redact`, and the user's own patterns. These never match within what has been redacted, so twice is as once. */
export function redactorFor(patterns: readonly string[]): Promise<Redactor> {
  if (patterns.length === 0) return Promise.resolve(redact);
  return redactors.get(JSON.stringify(patterns), '', async () => {
    const compiled = await Promise.all(patterns.map(compilePattern));
    const apply = (text: string, pattern: RE2JS): string =>
      text
        .split(REDACTED)
        .map((piece) => without(pattern, piece))
        .join(REDACTED);
    return (text) => redact(compiled.reduce(apply, text));
  });
}
