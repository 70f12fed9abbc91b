import { delimiter, join } from 'node:path';
import { BackstoryError, usageError } from '../errors';
import { statOf } from '../support/files';
import { dataFolderOf, homeOf } from '../workspace/data-folder';
import type { Workspace } from '../workspace/workspace';
import { AGENT_SETUPS, type Site } from './agents';
import { Change, placeOf } from './change';
import type { Addition } from './editing/addition';
import { destinationOf } from './editing/text-file';
import { hasServerInEditor } from './editor-server';
import { Launcher } from './launcher';
import { readLedger, setupsIn, writeLedger, type Ledger } from './ledger';
import {
  SETUP_AGENTS,
  type AgentStatus,
  type FileChange,
  type SetupAgent,
  type SetupPlan,
  type SetupStatus,
} from './results';

interface Prepared {
  change: Change;
  /** As it will be afterwards. */
  ledger: Ledger;
  notices: string[];
}

/** Sets agents up for one workspace, and takes that back. */
export class Installer {
  private readonly launcher: Launcher;
  private readonly site: Site;

  constructor(private readonly workspace: Workspace) {
    const { env, checkout } = workspace;
    this.launcher = new Launcher(dataFolderOf(env));
    const isWindows = process.platform === 'win32';
    this.site = {
      env,
      home: homeOf(env),
      root: checkout.root,
      main: checkout.main,
      launcher: this.launcher.path,
      isWindows,
    };
  }

  run(agent: SetupAgent, { undo = false, dryRun = false }): SetupPlan<FileChange> {
    if (!SETUP_AGENTS.includes(agent)) throw usageError(`"${agent}" is no agent; use ${SETUP_AGENTS.join(', ')}.`);
    // First, so that little time passes between reading and writing a file that a running agent also writes.
    if (!undo && !dryRun) {
      this.adding(agent);
      this.launcher.install();
    }
    const { change, ledger, notices } = undo ? this.removing(agent) : this.adding(agent);
    const hasAnythingToRecord = !undo || this.launcher.isInstalled() || !change.isEmpty;
    if (!dryRun && hasAnythingToRecord) change.write(() => writeLedger(this.workspace, withoutSpentMemos(ledger)));
    return { agent, name: AGENT_SETUPS[agent].name, files: change.files(), notices: [...change.notices, ...notices] };
  }

  status(): SetupStatus {
    return {
      agents: SETUP_AGENTS.map((agent) => this.statusOf(agent)),
      serverInEditor: hasServerInEditor(this.site.root),
    };
  }

  private statusOf(agent: SetupAgent): AgentStatus {
    const { name, commands, folder } = AGENT_SETUPS[agent];
    const { env, isWindows } = this.site;
    const files = commands.flatMap((command) => (isWindows ? [`${command}.exe`, `${command}.cmd`] : [command]));
    const isOnPath = (env.PATH ?? env.Path ?? '')
      .split(delimiter)
      .some((place) => place !== '' && files.some((file) => statOf(join(place, file))?.isFile()));
    const status = { agent, name, installed: isOnPath || statOf(folder(this.site)) !== undefined, setUp: false };
    try {
      const wasRun = setupsIn(this.workspace, readLedger(this.workspace)).some((setup) => setup.agent === agent);
      return { ...status, setUp: wasRun && this.launcher.isInstalled() && this.adding(agent).change.isEmpty };
    } catch (error) {
      if (!(error instanceof BackstoryError)) throw error;
      return { ...status, problem: error.message };
    }
  }

  private additionsOf(agent: SetupAgent): Addition[] {
    const { additions, folder } = AGENT_SETUPS[agent];
    return additions(this.site, folder(this.site));
  }

  private adding(agent: SetupAgent): Prepared {
    const ledger = readLedger(this.workspace);
    const { root } = this.site;
    const additions = this.additionsOf(agent);
    const earlier = ledger.setups.find((setup) => setup.agent === agent && setup.root === root);
    const setup = { agent, root, additions: distinct([...(earlier?.additions ?? []), ...additions]) };
    ledger.setups = [...ledger.setups.filter((each) => each !== earlier), setup];
    const notices = [
      ...AGENT_SETUPS[agent].notices,
      `Agents run a copy of Backstory, which is kept in ${this.launcher.folder}.`,
    ];
    return { change: new Change(ledger, 'add', additions), ledger, notices };
  }

  private removing(agent: SetupAgent): Prepared {
    const ledger = readLedger(this.workspace);
    const here = setupsIn(this.workspace, ledger).filter((setup) => setup.agent === agent);
    ledger.setups = ledger.setups.filter((setup) => !here.includes(setup));
    const additions = distinct([...here.flatMap((setup) => setup.additions), ...this.additionsOf(agent)]);
    const places = new Set(additions.map(placeOf));
    // A project that has been deleted needs nothing.
    const sharers = ledger.setups.filter(
      (setup) => statOf(setup.root) && setup.additions.some((each) => places.has(placeOf(each))),
    );
    const needed = new Set(sharers.flatMap((setup) => setup.additions.map(placeOf)));
    const spare = additions.filter((each) => !needed.has(placeOf(each)));
    const notices = sharers.map((setup) => `What ${setup.agent} in ${setup.root} still needs is kept.`);
    return { change: new Change(ledger, 'remove', spare), ledger, notices };
  }
}

const distinct = (additions: readonly Addition[]): Addition[] => [
  ...new Map(additions.map((each) => [placeOf(each), each])).values(),
];

/** What was true of a file at one setup need not be at the next. */
function withoutSpentMemos({ setups, memos, created }: Ledger): Ledger {
  const live = setups.filter(({ root }) => statOf(root));
  const files = live.flatMap(({ additions }) => additions.map(({ file }) => destinationOf(file)));
  return {
    setups,
    memos: Object.fromEntries(Object.entries(memos).filter(([file]) => files.includes(file))),
    created: created.filter((path) => files.some((file) => file.startsWith(path))),
  };
}
