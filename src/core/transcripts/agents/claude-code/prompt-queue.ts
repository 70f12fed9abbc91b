import { textOfContent, type Json } from '../../../support/json';
import { readUserText } from './prompts';

export interface QueuedPrompt {
  text: string;
  /** When the agent took it. */
  time: number;
}

/**
 * Follows the messages that wait while the agent works. Some versions record one that the agent took in mid-turn only as
 * operations on this queue.
 */
export class PromptQueue {
  /** A message that no person typed holds its place with an empty text. */
  private waiting: string[] = [];
  private taken: QueuedPrompt[] = [];

  get holdsPrompts(): boolean {
    return this.taken.length > 0 || this.waiting.some(Boolean);
  }

  read({ operation, content }: Json, time: number): void {
    const said = readUserText({}, textOfContent(content));
    const text = said?.kind === 'prompt' && said.form === 'typed' && !said.text.startsWith('{') ? said.text : '';
    if (operation === 'enqueue') this.waiting.push(text);
    if (operation === 'popAll') this.waiting = [];
    if (operation !== 'remove' && operation !== 'dequeue') return;
    const [next] = this.waiting.splice(content === undefined ? 0 : Math.max(0, this.waiting.indexOf(text)), 1);
    if (next && operation === 'remove') this.taken.push({ text: next, time });
  }

  /** The transcript has this prompt in a line of its own. */
  recorded(text: string): void {
    this.waiting = this.waiting.map((each) => (each === text ? '' : each));
    this.taken = this.taken.filter((each) => each.text !== text);
  }

  /** A new turn has begun, so a notice that is still listed has been dropped without a record. */
  startTurn(prompt: string): void {
    this.waiting = this.waiting.filter((each) => each && each !== prompt);
    this.taken = [];
  }

  /** The prompts that the agent is about to answer, and that have no line of their own. */
  unrecorded(): QueuedPrompt[] {
    return this.taken.splice(0);
  }
}
