import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import type { Memory } from '../../core/memory';
import { DEFAULT_MODEL, isHubName } from '../../core/semantic/default-model';
import type { SemanticControl } from '../../core/semantic/semantic';
import { statOf } from '../../core/support/files';
import { percent } from '../../core/text/excerpt';
import { defaultCommand, type Outcome, type Register } from '../command';
import { showingProgress } from '../output/progress';
import { renderSemantic } from '../render/search';
import { compileForLongRun } from '../startup/compilers';

/** Each holds about 300 MB. */
const MAX_THREADS = 4;

export async function withSemanticProgress(work: (control: SemanticControl) => Promise<void>): Promise<void> {
  compileForLongRun();
  const threads = Math.min(MAX_THREADS, availableParallelism());
  await showingProgress((show) =>
    work({ threads, onProgress: ({ step, share }) => show(`${percent(share)} ${step}`) }),
  );
}

async function report(memory: Memory, plan?: string): Promise<Outcome> {
  const status = await memory.semantic.status();
  return {
    data: status,
    text: () => [renderSemantic(status), ...(plan ? [`This was a dry run: it would ${plan}.`] : [])].join('\n'),
  };
}

export const registerSemantic: Register = (program, perform) => {
  const semantic = program
    .command('semantic')
    .description('search by meaning too, with a model that runs on this machine');

  semantic
    .command('enable')
    .description(
      `download the model (${DEFAULT_MODEL.megabytes} MB, from huggingface.co) and embed this workspace; it can be stopped and run again`,
    )
    .option('--model <name|folder>', `an ONNX sentence-embedding model (default: ${DEFAULT_MODEL.name})`)
    .option('--dry-run', 'download and write nothing')
    .action(({ model, dryRun }: { model?: string; dryRun?: boolean }) =>
      perform(async (memory) => {
        const name = model && (statOf(model) || !isHubName(model) ? resolve(model) : model);
        if (dryRun) return report(memory, `get ${name ?? 'the model'} and embed this workspace`);
        await withSemanticProgress(async (control) => {
          await memory.semantic.enable(name, control);
          await memory.semantic.catchUp(control);
        });
        return report(memory);
      }),
    );

  semantic
    .command('disable')
    .description('go back to keywords alone')
    .option('--purge', "also delete the downloaded model and every workspace's vectors")
    .option('--dry-run', 'change nothing')
    .action(({ purge, dryRun }: { purge?: boolean; dryRun?: boolean }) =>
      perform(async (memory) => {
        if (!dryRun) memory.semantic.disable({ purge });
        return report(
          memory,
          dryRun ? `turn it off${purge ? ', and delete the model and the vectors' : ''}` : undefined,
        );
      }),
    );

  defaultCommand(semantic, 'status')
    .description('say whether it is on, and how much is embedded')
    .action(() => perform(report));
};
