import { Help, type Command, type HelpConfiguration } from 'commander';
import { EXAMPLES } from './examples';
import { bold, cyan, withoutStyles } from './output/colours';

const pathOf = (command: Command): string =>
  command.parent ? `${pathOf(command.parent)} ${command.name()}`.trim() : '';

function examplesOf(command: Command): string {
  const examples = EXAMPLES[pathOf(command)] ?? [];
  return examples.length > 0 ? `\n${bold('Examples:')}\n${examples.map((each) => `  ${each}\n`).join('')}` : '';
}

export const HELP_STYLE: HelpConfiguration = {
  showGlobalOptions: true,
  subcommandTerm: (command) => command.name(),
  styleTitle: bold,
  styleSubcommandTerm: cyan,
  styleOptionTerm: cyan,
  styleArgumentTerm: cyan,
  displayWidth: (text) => withoutStyles(text).length,
  formatHelp: (command, helper) => Help.prototype.formatHelp.call(helper, command, helper) + examplesOf(command),
};
