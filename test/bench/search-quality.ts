import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import type { Evaluation } from '../../src/core/search/evaluation';
import { SEARCH_MODES } from '../../src/core/semantic/modes';
import { addTo, sumOf } from '../../src/core/support/collections';
import { fetchModel, MODEL_FOLDER } from '../support/model';
import { withCase } from './case';

/** Scores both modes on the model-labelled questions about each repository that is named. */

const QUESTIONS = join(__dirname, 'questions');

function lineOf(label: string, questions: Evaluation['questions']): string {
  const recall = (100 * sumOf(questions, (each) => each.recall)) / questions.length;
  const mrr = sumOf(questions, ({ rank }) => (rank ? 1 / rank : 0)) / questions.length;
  return `${label.padEnd(34)}recall@5 ${recall.toFixed(1)}%, MRR ${mrr.toFixed(3)}, ${questions.length} questions`;
}

async function main(repositories: readonly string[]): Promise<void> {
  await fetchModel();
  const pooled = new Map<string, Evaluation['questions'][number][]>();
  for (const repository of repositories) {
    const name = readdirSync(QUESTIONS).find((file) => repository.includes(basename(file, '.jsonl')));
    if (!name) throw new Error(`There are no questions about ${repository}.`);
    await withCase(repository, async ({ memory }) => {
      await memory.semantic.enable(MODEL_FOLDER);
      await memory.semantic.catchUp({ threads: availableParallelism() });
      for (const mode of SEARCH_MODES) {
        const { questions } = await memory.evaluate({ file: join(QUESTIONS, name), mode });
        console.log(lineOf(`${basename(name, '.jsonl')}, ${mode}`, questions));
        for (const question of questions) addTo(pooled, mode, question);
      }
    });
  }
  for (const [mode, questions] of pooled) console.log(lineOf(`Pooled, ${mode}`, questions));
}

void main(process.argv.slice(2));
