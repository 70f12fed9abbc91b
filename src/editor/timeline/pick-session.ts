import * as v from 'valibot';
import * as vscode from 'vscode';
import { dayOf } from '../../core/text/dates';
import { agentOf } from '../../core/transcripts/agent-names';
import { asLabel } from '../common/escaping';
import { ConversationLink } from '../common/links';
import type { Memories } from '../memory/memories';

/** From the timeline, a command's argument is the session's row. From the palette there is none, so the user is asked. */
export async function sessionOf(
  memories: Memories,
  argument: unknown,
  placeHolder: string,
): Promise<ConversationLink | undefined> {
  if (v.is(ConversationLink, argument)) return argument;
  const memory = await memories.choose();
  if (!memory) return undefined;
  const items = (await memory.ask('sessions')).sessions.map(({ session, title, agent, owner, ended }) => ({
    label: asLabel(title),
    description: asLabel(`${agentOf({ agent, owner })} · ${dayOf(ended)}`),
    link: { root: memory.root, session },
  }));
  return (await vscode.window.showQuickPick(items, { placeHolder }))?.link;
}
