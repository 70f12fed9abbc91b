import { groupBy } from '../../../support/collections';
import { asText } from '../../../support/json';
import { shellCall } from '../../common-tools';
import type { Edit, Happening } from '../../session';
import type { Dialect, FinishedCall } from '../copilot-cli/event-log';
import { intendedEdits } from './intents';
import { AGENT_ID } from './reader';
import { detailOf, TERMINAL_TOOL } from './tools';
import { byRelevance, windowFoldersOf } from './window';

/** What buttons and terminals send in the user's name. Here, nothing else marks it. */
const UNTYPED = /^(?:(?:@agent )?(?:Try Again$|(?:Continue|Pause): ")|\[Terminal \S{1,100} notification)/;

function onePerFile(edits: readonly Edit[]): Edit[] {
  return [...groupBy(edits, ({ path }) => path).values()].flatMap((own) =>
    own.slice(0, 1).map((first) => ({ ...first, hunks: own.flatMap(({ hunks }) => hunks) })),
  );
}

function readToolCall({ name, input, folder, error }: FinishedCall): Happening[] {
  if (name === TERMINAL_TOOL) {
    const command = asText(input.command);
    return error === undefined ? shellCall(command, folder) : [{ kind: 'tool', name: 'shell', detail: command, error }];
  }
  const edits = onePerFile(intendedEdits(name, input, folder));
  if (error === undefined && edits.length > 0) return edits;
  return [{ kind: 'tool', name, detail: edits.map(({ path }) => path).join(', ') || detailOf(input), error }];
}

/**
 * The second record that VS Code keeps of a chat, and the only one on the far side of a remote window. It is the poorer:
 * it knows nothing of Undo, and a tool counts as a success unless it threw.
 */
export const transcriptDialect: Dialect = {
  agent: AGENT_ID,
  secondHand: 1,
  readToolCall,
  sideFactsOf: ({ path, roots }, edited) => ({ folders: byRelevance(windowFoldersOf(path), edited, roots) }),
  untyped: UNTYPED,
  hasUnmarkedSubagents: true,
};
