import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import type { EvaluationRequest } from '../../core/search/evaluation';
import { HIT_KINDS, type SearchRequest } from '../../core/search/request';
import { SEARCH_MODES } from '../../core/semantic/modes';
import { AGENTS } from '../../core/transcripts/registry';
import { parseCount, type Register } from '../command';
import { withDays } from '../options/dates';
import { warn } from '../output/terminal';
import { renderEvaluation, renderHits } from '../render/search';
import { compileForLongRun } from '../startup/compilers';

const SYNTAX = `
A query may hold "an exact phrase", -excluded words, and filters such as kind:note or since:2w. Quote it for the shell.`;

const withRanking = (command: Command): Command =>
  command
    .addOption(new Option('--mode <mode>', 'default: hybrid, if semantic search is on').choices(SEARCH_MODES))
    .addOption(new Option('--kind <kind>', 'only this kind of result').choices(HIT_KINDS))
    .option('--no-recency', 'do not prefer recent work');

export const registerSearch: Register = (program, perform) => {
  withDays(withRanking(program.command('search')))
    .description('search notes, conversations, symbols and commit messages')
    .argument('<query...>')
    .option('--limit <n>', 'at most this many results (default: 20)', parseCount)
    .addOption(new Option('--agent <agent>', "only this agent's conversations").choices(AGENTS.map(({ id }) => id)))
    .option('--file <text>', 'only results about files whose path holds this text')
    .option('--tag <tag>', 'only notes with this tag')
    .option('--branch <name>', 'only conversations and commits on this branch')
    .option('--session <id>', "only this session's turns")
    .option('--all-workspaces', 'also search every other workspace that has a history')
    .addOption(
      new Option('--team', "search the team's database instead, also for what you have not pulled").conflicts([
        'allWorkspaces',
        'mode',
      ]),
    )
    .addHelpText('after', SYNTAX)
    .action((words: string[], options: Omit<SearchRequest, 'query'> & { team?: boolean }) =>
      perform(async (memory) => {
        const found = await (options.team ? memory.team : memory).search({ ...options, query: words.join(' ') });
        if (found.caveat) warn(found.caveat);
        return { data: found, text: () => renderHits(found.results), restsOnHistory: !options.team };
      }),
    );
};

export const registerEval: Register = (program, perform) => {
  withRanking(program.command('eval'))
    .description('score the search on your own questions')
    .argument(
      '<file>',
      'JSON Lines, JSON or YAML: each question has a "query", and in "expect" the ids that it should find',
    )
    .option('-k, --k <n>', 'how many hits count for recall (default: 5)', parseCount)
    .option('--save <file>', 'keep this run, to compare a later one with', (path) => resolve(path))
    .option('--compare <file>', 'compare with a saved run', (path) => resolve(path))
    .action((file: string, options: Omit<EvaluationRequest, 'file'>) =>
      perform(async (memory) => {
        compileForLongRun();
        const evaluation = await memory.evaluate({ ...options, file: resolve(file) });
        if (evaluation.caveat) warn(evaluation.caveat);
        return { data: evaluation, text: () => renderEvaluation(evaluation) };
      }),
    );
};
