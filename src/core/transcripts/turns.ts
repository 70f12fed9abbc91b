import { isSupplement } from './session';
import type { Happening, Prompt, PromptForm, Rewind, SessionEvent, Stamped, Supplement, Title } from './session';

/** Arranges a session's events as a tree of turns. Readers only record the facts: prompts, causes and rewinds. */

export type Step = Stamped<Exclude<Happening, Title | Rewind | Supplement>>;

export type PlacedSupplement = Stamped<Supplement> & {
  /** How many of the turn's steps came before it. */
  afterSteps: number;
  /** For a report, the earlier turn that asked for it. */
  askedIn?: number;
};

/** One human prompt and all that it led to. */
export interface Turn {
  /** Counts from 1. */
  number: number;
  time: number;
  /** `none` when the record begins in the middle of the work. */
  form: PromptForm | 'none';
  prompt: string;
  attachments?: string[];
  steps: Step[];
  supplements: PlacedSupplement[];
  /** The user took it back, so later turns do not build on it. */
  abandoned?: true;
  /** The turn that it goes on from, where that is not the one before it. Zero if there is none. */
  follows?: number;
}

interface TurnNode {
  turn: Turn;
  parent?: TurnNode;
  position?: number;
}

/** The same brief within this time is the subagent's copy of it. Later, it was given again. */
const BRIEF_DELIVERY_MS = 5 * 60_000;

class TurnTree {
  readonly nodes: TurnNode[] = [];
  /** The turn that the next prompt goes on from. */
  head?: TurnNode;
  /** The turn of each prompt and brief, by its key. */
  private readonly byKey = new Map<number, TurnNode>();
  /** A brief is recorded by the agent that gives it and by the one that gets it. */
  private readonly briefs = new Map<string, { node: TurnNode; time: number }>();
  private readonly subagentReplies = new Set<string>();
  readonly askers = new Map<PlacedSupplement, TurnNode>();

  add(event: Exclude<SessionEvent, Title>): void {
    if (event.kind === 'rewind') {
      this.head = this.targetOf(event);
    } else if (event.kind === 'prompt' && (event.form !== 'brief' || this.nodes.length === 0)) {
      this.byKey.set(event.key, this.open(event.time, event));
    } else if (event.kind === 'prompt') {
      this.addBrief(event);
    } else if (isSupplement(event)) {
      const { turn } = this.nodeOf(event);
      const placed = { ...event, afterSteps: turn.steps.length };
      const asker = event.kind === 'report' && this.byKey.get(event.brief ?? NaN);
      if (asker && asker.turn !== turn) this.askers.set(placed, asker);
      turn.supplements.push(placed);
    } else {
      if (event.kind === 'reply' && event.subagent) this.subagentReplies.add(event.text);
      this.nodeOf(event).turn.steps.push(event);
    }
  }

  /** A report that repeats the subagent's own last reply keeps only its place, so that its words are not shown twice. */
  blankRepeatedReports(): void {
    for (const supplement of this.nodes.flatMap(({ turn }) => turn.supplements))
      if (supplement.kind === 'report' && this.subagentReplies.has(supplement.text)) supplement.text = '';
  }

  private addBrief(brief: Stamped<Prompt>): void {
    const given = this.briefs.get(brief.text);
    const isCopy = given !== undefined && Math.abs(brief.time - given.time) <= BRIEF_DELIVERY_MS;
    const node = isCopy ? given.node : this.nodeOf(brief);
    this.byKey.set(brief.key, node);
    if (isCopy) return;
    this.briefs.set(brief.text, { node, time: brief.time });
    node.turn.steps.push(brief);
  }

  private nodeOf({ cause = NaN, time }: SessionEvent): TurnNode {
    return this.byKey.get(cause) ?? this.nodes.at(-1) ?? this.open(time);
  }

  private open(time: number, prompt?: Prompt): TurnNode {
    const { form = 'none', text = '', attachments, position } = prompt ?? {};
    const turn: Turn = { number: 0, time, form, prompt: text, steps: [], supplements: [] };
    this.head = { turn: attachments ? { ...turn, attachments } : turn, parent: this.head, position };
    this.nodes.push(this.head);
    return this.head;
  }

  private targetOf({ to, turns = 0, position = Infinity }: Rewind): TurnNode | undefined {
    if (to !== undefined) return this.byKey.get(to);
    let node = this.head;
    for (let left = turns; node && (left > 0 || (node.position ?? -1) >= position); left--) node = node.parent;
    return node;
  }
}

/** Commands such as /clear and /model never reach the model, and are no turns. */
export const countsAsTurn = ({ form, steps }: Pick<Turn, 'form' | 'steps'>): boolean =>
  (form !== 'command' && form !== 'none') || steps.some((step) => step.kind !== 'marker');

/** In the order of their prompts, the abandoned ones too. */
export function turnsOf(events: readonly SessionEvent[]): Turn[] {
  const tree = new TurnTree();
  for (const event of events) if (event.kind !== 'title') tree.add(event);
  tree.blankRepeatedReports();
  const current = new Set<TurnNode>();
  for (let node = tree.head; node; node = node.parent) current.add(node);

  const turns: Turn[] = [];
  // A prompt that is no turn stands for the turn before it.
  const numbers = new Map<TurnNode | undefined, number>();
  for (const node of tree.nodes) {
    const { turn, parent } = node;
    const follows = numbers.get(parent) ?? 0;
    if (countsAsTurn(turn)) {
      if (follows !== turns.length) turn.follows = follows;
      if (!current.has(node)) turn.abandoned = true;
      turn.number = turns.push(turn);
    }
    numbers.set(node, turn.number || follows);
  }
  for (const [report, { turn }] of tree.askers) report.askedIn = turn.number;
  return turns;
}

/** The turns that were not taken back. */
export const currentTurnsOf = <Each extends Pick<Turn, 'abandoned'>>(turns: readonly Each[]): Each[] =>
  turns.filter(({ abandoned }) => !abandoned);

/** The line of conversation that a turn is part of. For an abandoned turn, that ends with the turn itself. */
export function branchOf(turns: readonly Turn[], turn: Turn): Turn[] {
  if (!turn.abandoned) return currentTurnsOf(turns);
  const branch: Turn[] = [];
  for (let each: Turn | undefined = turn; each; each = turns[(each.follows ?? each.number - 1) - 1]) branch.push(each);
  return branch.reverse();
}

/** A turn's steps with its supplements between them, as they happened. */
export function entriesOf({ steps, supplements }: Pick<Turn, 'steps' | 'supplements'>): (Step | PlacedSupplement)[] {
  const entries: (Step | PlacedSupplement)[] = [];
  let next = 0;
  for (const supplement of supplements) {
    for (const step of steps.slice(next, (next = Math.max(next, supplement.afterSteps)))) entries.push(step);
    if (supplement.text) entries.push(supplement);
  }
  return entries.concat(steps.slice(next));
}

/** The turn with other steps in place of each, and its supplements still between the same neighbours. */
export function withSteps(turn: Turn, replace: (step: Step, at: number) => Step[]): Turn {
  const steps: Step[] = [];
  const counts = [0, ...turn.steps.map((step, at) => steps.push(...replace(step, at)))];
  const supplements = turn.supplements.map((each) => ({ ...each, afterSteps: counts[each.afterSteps] ?? 0 }));
  return { ...turn, steps, supplements };
}

/** What a page or a terminal calls a supplement. */
export function labelOfSupplement(supplement: Supplement): string {
  switch (supplement.kind) {
    case 'thinking':
      return 'Thinking';
    case 'report':
      return `Report from ${supplement.from ?? 'a subagent'}`;
    case 'document':
      return `Read ${supplement.path.slice(supplement.path.lastIndexOf('/') + 1)}`;
    case 'task':
      return supplement.active ? 'Began the task' : 'To do';
  }
}
