import fs from 'node:fs';
import { join } from 'node:path';
import { redact } from '../../src/core/privacy/redact';
import { TranscriptReader } from '../../src/core/transcripts/read-transcript';
import type { SessionEvent } from '../../src/core/transcripts/session';
import { Prose } from './prose';
import { gitleaksForms, secretlintForms, type Form } from './secret-forms';

/** Redaction both ways: how many planted secrets go, and how many ordinary lines are touched. */

const SAMPLES = 200;
/** A secret counts as removed if no run of this many of its own characters is left. */
const TELLING_RUN = 8;

const NAMED: ((name: string, secret: string) => string)[] = [
  ...['=', ' = ', ': '].map((operator) => (name: string, secret: string) => name + operator + secret),
  ...[' = ', ' := ', ' ?= ', ' .= ', ' string = '].map(
    (operator) => (name: string, secret: string) => `${name}${operator}"${secret}";`,
  ),
  (name, secret) => `const ${name} = \`${secret}\`;`,
  (name, secret) => `  '${name}' => '${secret}',`,
  (name, secret) => JSON.stringify({ [name]: secret }, null, 2),
  (name, secret) => JSON.stringify({ env: `DEBUG=1\n${name}=${secret}\nPORT=80` }),
  (name, secret) => `<${name}>\n  ${secret}\n</${name}>`,
  (name, secret) => `setenv("${name}", "${secret}")`,
];
const BARE: ((secret: string) => string)[] = [
  (secret) => secret,
  (secret) => `please try again with ${secret} and tell me`,
  (secret) => `connect("${secret}")`,
  (secret) => `-${secret}`,
  (secret) => JSON.stringify({ output: `Created:\n${secret}\n` }),
];

const runsOf = (text: string): string[] =>
  Array.from({ length: Math.max(1, text.length - TELLING_RUN + 1) }, (_, at) => text.slice(at, at + TELLING_RUN));

function missesOf({ secret, names }: Form, prose: Prose): string[] {
  const any = <Item>(items: readonly Item[]): Item => items[prose.below(items.length)] as Item;
  // What other secrets of the form share, such as a prefix, gives nothing away.
  const common = Array.from({ length: 50 }, secret).join(' ');
  return Array.from({ length: SAMPLES }, secret).flatMap((value) => {
    const planted = names ? any(NAMED)(any(names), value) : /\s/.test(value) ? value : any(BARE)(value);
    const left = redact(planted);
    const isOwn = (run: string): boolean => !common.includes(run.slice(0, -2)) && !common.includes(run.slice(2));
    return left === planted || runsOf(value).some((run) => left.includes(run) && isOwn(run)) ? [left] : [];
  });
}

function reportOn(label: string, forms: readonly Form[], prose: Prose): void {
  const misses = forms.map((form) => ({ rule: form.rule, left: missesOf(form, prose) }));
  const [planted, missed] = [forms.length * SAMPLES, misses.flatMap(({ left }) => left).length];
  console.log(`${label}: ${forms.length} forms, ${(100 - (100 * missed) / planted).toFixed(2)}% of ${planted} removed`);
  for (const { rule, left } of misses.filter((each) => each.left.length >= SAMPLES / 40))
    console.log(`  ${rule}: ${left.length} of ${SAMPLES} left, such as ${JSON.stringify(left[0]?.slice(0, 110))}`);
}

function textsOf(event: SessionEvent): string[] {
  if (event.kind === 'edit') return event.hunks.map(({ lines }) => lines.map((line) => line.slice(1)).join('\n'));
  if (event.kind === 'tool') return [event.detail, event.error ?? ''];
  return 'text' in event ? [event.text] : [];
}

async function reportOnCase(folder: string): Promise<void> {
  const touched: string[] = [];
  let count = 0;
  for (const name of fs.readdirSync(join(folder, 'transcripts'))) {
    const reading = await new TranscriptReader().read(join(folder, 'transcripts', name), { modified: 0 });
    const events = reading.outcome === 'read' ? reading.sessions.flatMap((log) => log.events) : [];
    for (const text of events.flatMap(textsOf)) {
      const [before, after] = [text.split('\n'), redact(text).split('\n')];
      count += before.filter((line) => line.trim()).length;
      touched.push(...before.filter((line, at) => line !== after[at]));
    }
  }
  console.log(
    `${folder}: ${touched.length} of ${count} lines touched, ${((100 * touched.length) / count).toFixed(3)}%`,
  );
  if (process.env.SHOW) for (const line of new Set(touched)) console.log(`  ${line.trim().slice(0, 150)}`);
}

async function main([gitleaks, secretlint, ...cases]: readonly string[]): Promise<void> {
  if (!gitleaks || !secretlint) throw new Error('Usage: npm run bench:secrets -- GITLEAKS SECRETLINT [CASE…]');
  const prose = new Prose(Number(process.env.SEED ?? 1));
  reportOn('gitleaks', gitleaksForms(gitleaks, prose), prose);
  reportOn('secretlint', secretlintForms(secretlint, prose), prose);
  for (const folder of cases) await reportOnCase(folder);
}

void main(process.argv.slice(2));
