import * as vscode from 'vscode';
import { contributes } from '../../../package.json';
import { causeOf } from '../../core/errors';
import { asObject, asText } from '../../core/support/json';
import { registerCommand, setContext } from '../common/commands';
import { asMessage } from '../common/escaping';
import type { FolderMemory } from '../memory/folder-memory';
import type { Memories } from '../memory/memories';

const PREFIX = 'backstory_';
const [ALLOW, REFUSE] = ['Allow', "Don't Allow"];

/** The user's one consent for each workspace. */
class ChatConsent {
  /** A model may call several tools at once, and the user is to see one question. */
  private readonly asking = new Map<FolderMemory, Promise<boolean>>();

  async isGiven(memory: FolderMemory): Promise<boolean> {
    return (await memory.ask('trust.consent', 'chat')) ?? this.ask(memory);
  }

  ask(memory: FolderMemory): Promise<boolean> {
    const answer = this.asking.get(memory) ?? this.put(memory).finally(() => this.asking.delete(memory));
    this.asking.set(memory, answer);
    return answer;
  }

  private async put(memory: FolderMemory): Promise<boolean> {
    const detail =
      "What chat looks up, from your notes and past conversations with agents, is sent to the chat's model. Chat can also record notes, which are marked as an agent's.";
    const question = asMessage(`Let chat use Backstory's memory of ${memory.name}?`);
    const choice = await vscode.window.showInformationMessage(question, { modal: true, detail }, ALLOW, REFUSE);
    if (choice) await memory.ask('trust.setConsent', 'chat', choice === ALLOW);
    return choice === ALLOW;
  }
}

/** The repository that an absolute path in the call lies in, else that of the open file, else the first. */
async function memoryFor(memories: Memories, input: unknown): Promise<FolderMemory> {
  const { target, file } = asObject(input);
  const uris = [vscode.Uri.file(asText(target ?? file)), vscode.window.activeTextEditor?.document.uri ?? []].flat();
  const around = await Promise.all(uris.map((uri) => memories.of(uri)));
  const memory = [...around, ...(await memories.all())].find((each) => each !== undefined);
  if (!memory) throw new Error('No folder is open.');
  return memory;
}

/** The MCP server's tools, as the editor's own. They step aside where chat has that server. */
export function registerChatTools(memories: Memories, log: vscode.LogOutputChannel): vscode.Disposable {
  const consent = new ChatConsent();

  async function invoke(name: string, input: unknown): Promise<vscode.LanguageModelToolResult> {
    const memory = await memoryFor(memories, input);
    if (!(await consent.isGiven(memory)))
      throw new Error('The user has not let chat use Backstory. "Backstory: Allow or Refuse Chat…" changes that.');
    const { text } = await memory.ask('callTool', { name, input, agent: 'vscode-chat' });
    return new vscode.LanguageModelToolResult([new vscode.LanguageModelTextPart(text)]);
  }

  async function isServedByMcp(): Promise<boolean> {
    if (vscode.lm.tools.some(({ name }) => /^mcp_.*backstory.*_correct_note$/.test(name))) return true;
    const all = await Promise.all(
      (await memories.all()).map((memory) => memory.ask('setup.hasServerInEditor', vscode.version)),
    );
    return all.includes(true);
  }

  const lookForServer = (): Promise<unknown> =>
    isServedByMcp().then(
      (isServed) => setContext('servedByMcp', isServed),
      (error: unknown) => log.error(causeOf(error)),
    );
  // Some editors that are built on VS Code have no such API.
  if (typeof (vscode.lm as Partial<typeof vscode.lm> | undefined)?.registerTool !== 'function')
    return vscode.Disposable.from();
  const configs = vscode.workspace.createFileSystemWatcher('**/{mcp,.mcp}.json');
  void lookForServer();
  return vscode.Disposable.from(
    configs,
    ...[configs.onDidCreate, configs.onDidChange, configs.onDidDelete].map((event) => event(lookForServer)),
    vscode.window.onDidChangeWindowState(({ focused }) => focused && lookForServer()),
    ...contributes.languageModelTools.map(({ name }) =>
      vscode.lm.registerTool(name, { invoke: ({ input }) => invoke(name.slice(PREFIX.length), input) }),
    ),
    registerCommand('backstory.chat.consent', async () => {
      const memory = await memories.choose();
      if (memory) await consent.ask(memory);
    }),
  );
}
