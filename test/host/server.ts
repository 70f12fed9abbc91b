import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { until } from '../support/until';

const CACHE = path.resolve(
  process.env.VSCODE_HOST_CACHE ||
    path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache'), 'vscode-host'),
);

const QUIET_SETTINGS = {
  'telemetry.telemetryLevel': 'off',
  'workbench.enableExperiments': false,
  'extensions.autoUpdate': false,
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'json.schemaDownload.enable': false,
  'npm.fetchOnlinePackageInfo': false,
  'typescript.disableAutomaticTypeAcquisition': true,
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.reduceMotion': 'on',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'chat.commandCenter.enabled': false,
  'git.openRepositoryInParentFolders': 'never',
  'remote.autoForwardPorts': false,
  'editor.minimap.enabled': false,
  'security.workspace.trust.startupPrompt': 'never',
};

export interface ServerOptions {
  vsix?: string;
  /** For the extension host. */
  env?: NodeJS.ProcessEnv;
  settings?: Record<string, unknown>;
  /** Opens the folder in Restricted Mode. */
  isRestricted?: boolean;
}

export interface Server {
  url: URL;
  stop: () => void;
}

/** Starts code-server on a free local port, with a profile of its own that `stop` deletes. */
export async function startServer({ vsix, env: given, settings, isRestricted }: ServerOptions): Promise<Server> {
  if (!fs.existsSync(path.join(CACHE, 'server', '.complete')))
    throw new Error(`No VS Code in ${CACHE}: run test/host/setup.sh`);
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'vscode-host-'));
  const running: { processGroup?: number } = {};
  const interrupted = (): never => process.exit(1);
  const stop = (): void => {
    process.off('exit', stop).off('SIGINT', interrupted).off('SIGTERM', interrupted);
    try {
      if (running.processGroup) process.kill(-running.processGroup, 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
    fs.rmSync(dir, { recursive: true, force: true, maxRetries: 5 });
  };
  process.on('exit', stop).on('SIGINT', interrupted).on('SIGTERM', interrupted);

  for (const folder of ['data/User', 'tmp']) fs.mkdirSync(path.join(dir, folder), { recursive: true });
  fs.writeFileSync(path.join(dir, 'data/User/settings.json'), JSON.stringify({ ...QUIET_SETTINGS, ...settings }));
  fs.writeFileSync(path.join(dir, 'config.yaml'), 'auth: none\n');
  const node = path.join(CACHE, 'node/bin/node');
  const profile = [
    '--config',
    path.join(dir, 'config.yaml'),
    '--user-data-dir',
    path.join(dir, 'data'),
    '--extensions-dir',
    path.join(dir, 'extensions'),
  ];
  const args = [path.join(CACHE, 'server/out/node/entry.js'), ...profile];
  // PORT would override --bind-addr, and VSCODE_IPC_HOOK_CLI would hand the call to a running VS Code.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(PORT$|VSCODE_|CODE_SERVER_|NODE_OPTIONS$)/.test(name),
  );
  const scratch = { XDG_DATA_HOME: dir, XDG_CACHE_HOME: dir, TMPDIR: path.join(dir, 'tmp'), EXTENSIONS_GALLERY: '{}' };
  const env = { ...Object.fromEntries(inherited), ...scratch, ...given };
  if (vsix) await promisify(execFile)(node, [...args, '--install-extension', vsix], { env });

  const flags = [
    '--bind-addr',
    '127.0.0.1:0',
    '--disable-telemetry',
    '--disable-update-check',
    ...(isRestricted ? [] : ['--disable-workspace-trust']),
    '--disable-proxy',
  ];
  const server = spawn(node, [...args, ...flags], { env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  running.processGroup = server.pid;
  let log = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (chunk: Buffer) => (log += chunk.toString()));
  await once(server, 'spawn');
  const address = await until('the server', () => {
    if (server.exitCode !== null) throw new Error(`The server exited:\n${log}`);
    return /listening on (http:\/\/127\.0\.0\.1:\d+\/)/.exec(log)?.[1];
  });
  return { url: new URL(address), stop };
}
