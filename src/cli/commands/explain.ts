import { Option } from 'commander';
import type { Target } from '../../core/code/target';
import { ExitCode, notFoundError, storeError, usageError } from '../../core/errors';
import type { ExplainReport } from '../../core/explaining/explanations';
import { summaryOfReport } from '../../core/explaining/summary';
import type { Memory } from '../../core/memory';
import type { ModelChoice } from '../../core/models/model';
import { percent } from '../../core/text/excerpt';
import { TARGET_HELP, targetOf, type Outcome, type Register } from '../command';
import { showingProgress } from '../output/progress';
import { ask, canAsk, warn } from '../output/terminal';
import { renderExplained } from '../render/code';

interface Options {
  changed?: boolean;
  agent?: string;
  yes?: boolean;
  again?: boolean;
  keep?: boolean;
  dryRun?: boolean;
  revoke?: boolean;
}

const HELP = `
The model is the first of these:
  --agent
  BACKSTORY_MODEL_COMMAND                  a program that takes the prompt on its standard input
  BACKSTORY_MODEL_URL and BACKSTORY_MODEL  an OpenAI-compatible server and its model, with BACKSTORY_MODEL_KEY
  an installed agent, once you have agreed to it`;

/** Setting the variables names the destination, and is the user's consent to it. An agent that was only found needs a yes. */
async function agreedModel({ explanations }: Memory, { agent, yes }: Options): Promise<ModelChoice> {
  const { choice, isConfigured } = explanations.modelToUse(agent);
  const question = explanations.consentQuestion(choice);
  if (question && !isConfigured && !yes) {
    if (!canAsk()) throw usageError(`Nothing was sent. ${question} Read it with --dry-run, and agree with --yes.`);
    warn(question);
    if (!/^y/i.test(await ask('Send it there, now and from now on? [y]es or [n]o: ')))
      throw usageError('Nothing was sent.');
  }
  if (question && !isConfigured) await explanations.agreeTo(choice);
  return choice;
}

/** Ctrl+C stops the model's program too, and keeps what is done. */
async function run(memory: Memory, targets: Target[], options: Options): Promise<ExplainReport> {
  const model = await agreedModel(memory, options);
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  for (const signal of signals) process.once(signal, abort);
  return showingProgress((show) =>
    memory.explanations.explain(
      { targets, model, again: options.again },
      { signal: stop.signal, onProgress: ({ share, path }) => show(`${percent(share)} asking about ${path}`) },
    ),
  ).finally(() => signals.forEach((signal) => process.off(signal, abort)));
}

async function explainOne(memory: Memory, target: Target, options: Options): Promise<Outcome> {
  const kept = options.again ? undefined : await memory.explanations.kept(target);
  const { explained: [explained] = [], failed: [failure] = [] } = kept
    ? { explained: [kept] }
    : await run(memory, [target], options);
  if (failure?.cause === 'no-evidence') throw notFoundError(failure.reason);
  if (!explained) throw storeError(failure?.reason ?? 'Stopped before the model had answered.');
  const note = options.keep ? await memory.explanations.keepAsNote(target) : undefined;
  return {
    data: { ...explained, note },
    text: () => renderExplained(explained) + (note ? `\n\nKept as the note ${note.file}.` : ''),
  };
}

async function explain(memory: Memory, text: string | undefined, options: Options): Promise<Outcome> {
  const { explanations } = memory;
  if (options.revoke) {
    const revoked = await explanations.revoke();
    return { data: { revoked }, text: () => 'Backstory will ask before it next sends code to an agent.' };
  }
  if (text === undefined && !options.changed) throw usageError('Give a target or a folder, or --changed.');
  const target = text === undefined ? undefined : targetOf(memory, text);
  const many = await explanations.functionsOf({ target, changed: options.changed });
  const targets = many ?? (target ? [target] : []);
  if (options.dryRun) {
    const prompts = await explanations.prompts(targets);
    return { data: { prompts }, text: () => [...prompts, 'This was a dry run: nothing was sent.'].join('\n') };
  }
  if (!many && target) return explainOne(memory, target, options);
  if (options.keep) throw usageError('--keep takes one target, so that you read what you keep.');
  const report = targets.length > 0 ? await run(memory, targets, options) : { explained: [], failed: [], left: 0 };
  const failures = report.failed
    .filter(({ cause }) => cause === 'answer')
    .map((each) => `${each.target}: ${each.reason}`);
  const isWhole = report.left === 0 && report.failed.every(({ cause }) => cause === 'no-evidence');
  return {
    data: report,
    text: () => [...report.explained.map(renderExplained), ...failures, summaryOfReport(report)].join('\n\n'),
    exitCode: isWhole ? ExitCode.done : ExitCode.failed,
  };
}

export const registerExplain: Register = (program, perform) => {
  program
    .command('explain')
    .description('have your own model say why some code exists, with checked quotations')
    .argument('[target]', `${TARGET_HELP}, or a folder for each function in it`)
    .option('--changed', 'each function that this branch or the uncommitted work changed')
    .option('--agent <agent>', 'ask this installed agent, with its tools off: claude-code, codex or gemini-cli')
    .option('--yes', 'agree to the agent without being asked')
    .option('--again', 'ask although an explanation is kept')
    .option('--keep', 'also keep the explanation as a note')
    .option('--dry-run', 'print every word that would be sent, and send nothing')
    .addOption(new Option('--revoke', 'take back your consent to every model').conflicts(['dryRun', 'yes', 'changed']))
    .addHelpText('after', HELP)
    .action((target: string | undefined, options: Options) => perform((memory) => explain(memory, target, options)));
};
