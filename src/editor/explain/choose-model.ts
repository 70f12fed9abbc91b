import * as v from 'valibot';
import * as vscode from 'vscode';
import { causeOf } from '../../core/errors';
import { MODEL_AGENTS } from '../../core/models/agents';
import type { ModelChoice } from '../../core/models/model';
import { endpointOf } from '../../core/models/server';
import { asLabel } from '../common/escaping';
import type { FolderMemory } from '../memory/folder-memory';

const STATE = 'explain.model';
const SERVER_KEY = 'explain.serverKey';

const Remembered = v.variant('kind', [
  v.object({ kind: v.literal('editor'), vendor: v.string(), id: v.string(), name: v.string() }),
  v.object({ kind: v.literal('agent'), agent: v.picklist(MODEL_AGENTS) }),
  v.object({ kind: v.literal('server'), url: v.string(), model: v.string() }),
  v.object({ kind: v.literal('environment') }),
]);
type Remembered = v.InferOutput<typeof Remembered>;

interface Item extends vscode.QuickPickItem {
  pick: () => Remembered | Promise<Remembered | undefined>;
}

function problemWith(url: string): string | undefined {
  try {
    endpointOf(url);
    return undefined;
  } catch (error) {
    return causeOf(error);
  }
}

/** The model that the user chose for explanations. It is kept in the editor's own state, which no repository can set. */
export class ModelChooser {
  constructor(private readonly context: Pick<vscode.ExtensionContext, 'globalState' | 'secrets'>) {}

  /** Asks the first time. Undefined if the user backs out. */
  async current(memory: FolderMemory): Promise<ModelChoice | undefined> {
    const remembered = this.context.globalState.get(STATE) ?? { kind: 'environment' };
    return (v.is(Remembered, remembered) && (await this.complete(remembered, memory))) || this.choose(memory);
  }

  async choose(memory: FolderMemory): Promise<ModelChoice | undefined> {
    const [{ configured, agents }, own] = await Promise.all([
      memory.ask('explanations.models'),
      vscode.lm.selectChatModels(),
    ]);
    const item = (label: string, description: string, pick: Item['pick']): Item => ({
      label: asLabel(label),
      description,
      pick,
    });
    const items = [
      ...(configured ? [item(configured.name, 'named by your environment', () => ({ kind: 'environment' }))] : []),
      ...own.map(({ vendor, id, name }) =>
        item(name, "one of the editor's models", () => ({ kind: 'editor', vendor, id, name })),
      ),
      ...agents.flatMap(({ name, choice }) =>
        choice.kind === 'agent' ? item(name, 'its command line, with its tools off', () => choice) : [],
      ),
      item('A server…', "Ollama, LM Studio or another with OpenAI's API", () => this.askForServer()),
    ];
    const title = 'Which model should explain code?';
    const picked = await (await vscode.window.showQuickPick(items, { title, ignoreFocusOut: true }))?.pick();
    if (picked) await this.context.globalState.update(STATE, picked);
    return picked && this.complete(picked, memory);
  }

  private async complete(remembered: Remembered, memory: FolderMemory): Promise<ModelChoice | undefined> {
    if (remembered.kind === 'environment') return (await memory.ask('explanations.models')).configured?.choice;
    return remembered.kind === 'server'
      ? { ...remembered, key: await this.context.secrets.get(SERVER_KEY) }
      : remembered;
  }

  private async askForServer(): Promise<Remembered | undefined> {
    const ask = (options: vscode.InputBoxOptions): Thenable<string | undefined> =>
      vscode.window.showInputBox({ ignoreFocusOut: true, ...options });
    const url = await ask({
      title: "The server's address",
      value: 'http://localhost:11434/v1',
      validateInput: problemWith,
    });
    const model = url && (await ask({ title: "The model's name on that server" }))?.trim();
    const key = model ? await ask({ title: 'Its API key, if it needs one', password: true }) : undefined;
    if (!url || !model || key === undefined) return undefined;
    await (key ? this.context.secrets.store(SERVER_KEY, key) : this.context.secrets.delete(SERVER_KEY));
    return { kind: 'server', url, model };
  }
}
