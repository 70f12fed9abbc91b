import { resolve } from 'node:path';
import { Argument } from 'commander';
import type { Settings } from '../../core/choices/choices';
import { summaryOfRedaction } from '../../core/upkeep/redaction-text';
import { defaultCommand, type Register } from '../command';
import { labelled } from '../render/layout';

const SETTINGS = {
  folder: 'folders',
  'disabled-agent': 'disabledAgents',
  'excluded-session': 'excludedSessions',
  'excluded-path': 'excludedPaths',
  'excluded-content': 'excludedContent',
  'secret-pattern': 'secretPatterns',
} as const;

const SETTINGS_HELP = `
Settings:
  folder            another folder in which to look for transcripts
  disabled-agent    an agent whose transcripts are not looked for
  excluded-session  a session's id, title or transcript path; * stands for any text
  excluded-path     files whose edits are left out, as in .gitignore
  excluded-content  thinking, to leave out what models thought to themselves
  secret-pattern    a regular expression (RE2) for secrets of your own; \`backstory redact\` applies it to the past`;

function renderSettings(settings: Settings): string {
  const lines = Object.entries(SETTINGS).flatMap(([label, name]) =>
    settings[name].map((value) => labelled(label, value)),
  );
  return lines.join('\n') || 'Nothing is set.';
}

export const registerChoiceCommands: Register = (program, perform) => {
  program
    .command('forget')
    .description('delete a session from the archive and the index, and never import it again')
    .argument('<id>', "the session's id, or its beginning")
    .option('--undo', 'let it be imported again, if its transcript is still there')
    .option('--dry-run', 'say which session that is, and delete nothing')
    .action((id: string, { undo, dryRun }: { undo?: boolean; dryRun?: boolean }) =>
      perform(async (memory) => {
        if (undo) {
          await memory.allowAgain(id, { dryRun });
          return { data: { session: id }, text: () => `${id} ${dryRun ? 'would be' : 'will be'} imported again.` };
        }
        const forgotten = await memory.forget(id, { dryRun });
        const text = `${dryRun ? 'Would forget' : 'Forgot'} "${forgotten.title}" (${forgotten.session}). The agent's own transcript is untouched.`;
        return { data: forgotten, text: () => text };
      }),
    );

  program
    .command('redact')
    .description('remove secrets, with your own patterns, from what is stored already')
    .option('--dry-run', 'say how much would be removed, and change nothing')
    .action(({ dryRun }: { dryRun?: boolean }) =>
      perform(async (memory) => {
        const redacted = await memory.redact({ dryRun });
        return { data: redacted, text: () => summaryOfRedaction(redacted, dryRun).join('\n') };
      }),
    );

  const config = program
    .command('config')
    .description('choose where to look and what to leave out')
    .addHelpText('after', SETTINGS_HELP);
  defaultCommand(config, 'list')
    .description("print this workspace's settings, with those of the editor")
    .action(() =>
      perform(async (memory) => {
        const { settings } = await memory.status();
        return { data: settings, text: () => renderSettings(settings) };
      }),
    );
  for (const verb of ['add', 'remove'] as const) {
    config
      .command(verb)
      .description(`${verb} values of a setting`)
      .addArgument(new Argument('<setting>').choices(Object.keys(SETTINGS)))
      .argument('<values...>')
      .option('--dry-run', 'print the result, and change nothing')
      .addHelpText('after', SETTINGS_HELP)
      .action((setting: keyof typeof SETTINGS, given: string[], { dryRun }: { dryRun?: boolean }) =>
        perform(async (memory) => {
          const values = setting === 'folder' ? given.map((path) => path && resolve(path)) : given;
          const settings = await memory.changeSetting({ name: SETTINGS[setting], [verb]: values, dryRun });
          return { data: settings, text: () => renderSettings(settings) };
        }),
      );
  }
};
