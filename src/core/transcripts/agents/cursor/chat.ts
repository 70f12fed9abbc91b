import type { Source } from '../../agent';
import { LogBuilder } from '../../log-builder';
import type { Happening, Plan, PromptForm, Stamp } from '../../session';
import { isPlanApproval } from './prompts';

/** One chat, from whichever of Cursor's stores. A subagent's goes into the session of its `parent`. */
export class Chat {
  readonly builder: LogBuilder;
  private readonly subagent: boolean;
  private plan?: Plan;

  constructor({ id, parent }: { id: string; parent?: string }, source: Source, common?: Pick<Stamp, 'secondHand'>) {
    this.builder = new LogBuilder('cursor', parent || id, source, common);
    this.subagent = Boolean(parent);
  }

  /** Pressing Build is no new request: it approves the plan, and the work goes on under the prompt that led to it. */
  prompt(id: string, text: string): void {
    const form: PromptForm = this.subagent ? 'brief' : /^\/[\w-]+(?:\s|$)/.test(text) ? 'command' : 'typed';
    this.add(id, [
      this.plan && isPlanApproval(text) ? { ...this.plan, approved: true } : { kind: 'prompt', form, text },
    ]);
  }

  add(id: string, happenings: readonly Happening[]): void {
    this.plan = happenings.find((happening) => happening.kind === 'plan') ?? this.plan;
    this.builder.add(id, happenings, { subagent: this.subagent });
  }

  title(text: string): void {
    if (!this.subagent && !/^New (?:Agent|Chat|Composer)$/.test(text)) this.builder.title(text);
  }
}
