import type { Project } from './project';
import { ASK_RETRY, ASK_SLUG, RETRY, SLUG, TOTAL } from './snippets';

/** Sessions with each kind of evidence that the first archive format dropped, and with what it misread. */

export const ELSEWHERE = '/home/dev/app';
export const THOUGHT = 'A cormorant of a CDN: three attempts are enough, as the signed address expires.';
export const BRIEF = 'Write the slug helper for the pelican blog';
export const REPORT = 'The heron scan found no other caller.';
export const SPECIFICATION = '# Taxed invoices\n\n## Problem\n\nOtters abroad dispute totals that leave out the tax.';
export const TASK = 'Cover the walrus case with a test';
export const ABANDONED = 'forget that, add a badger counter';

export function playEvidence(project: Project): void {
  const claude = project.claude('rich', ELSEWHERE).user(ASK_RETRY).think(THOUGHT);
  claude.tool('TodoWrite', { todos: [{ content: TASK, status: 'pending' }] });
  claude.write('src/upload.js', RETRY).say('Uploads are retried now.');
  claude.rewound((script) => script.user(ABANDONED).say('Shall I count them by the hour?'));
  claude.user(ASK_SLUG).tool('Agent', { description: 'Slugs', prompt: BRIEF }, { output: 'Started.' });
  const helper = claude.subagent('slugs', BRIEF);
  claude.command('context');
  helper.write('src/slug.js', SLUG);
  const peer = { commandMode: 'prompt', isMeta: true, prompt: `<agent-message from="scout">${REPORT}</agent-message>` };
  claude.record('attachment', { attachment: { type: 'queued_command', ...peer } });
  claude.user('implement docs/tax-spec.md').read('docs/tax-spec.md', SPECIFICATION).write('src/total.js', TOTAL);
  claude.say('Totals include the tax.');

  const codex = project.codex('reasoned', ELSEWHERE).user('what does the upload code lack?');
  codex.record('response_item', { type: 'reasoning', summary: [{ text: 'The gannet timeout is missing.' }] });
  codex.say('A timeout.').user('and the slug code?').say('Nothing.');
  codex.record('event_msg', { type: 'thread_rolled_back', num_turns: 1 }).user('thanks, that is all').say('Gladly.');
}
