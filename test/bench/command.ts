import { spawnSync } from 'node:child_process';
import { CLI } from '../support/cli';
import type { Project } from '../support/project';
import { percentile } from './timing';

/** On Linux `maxRSS` begins at the size of the parent process. */
const REPORT_MEMORY = `data:text/javascript,${encodeURIComponent(`import fs from 'node:fs';
  const own = () => /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1];
  process.on('exit', () => console.error(process.platform === 'linux' ? own() : process.resourceUsage().maxRSS));`)}`;

function node(project: Project, args: readonly string[]): { ms: number; stderr: string } {
  const started = performance.now();
  const env = { ...process.env, ...project.env, NODE_EXTRA_CA_CERTS: undefined };
  const options = { cwd: project.root, env, encoding: 'utf8', maxBuffer: 1 << 30 } as const;
  const { status, stderr } = spawnSync(process.execPath, args, options);
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${stderr}`);
  return { ms: performance.now() - started, stderr };
}

/** One run of the built command line, with its peak resident size. */
export function costOf(project: Project, ...args: string[]): { ms: number; megabytes: number } {
  const { ms, stderr } = node(project, ['--import', REPORT_MEMORY, CLI, ...args]);
  return { ms, megabytes: Number(stderr.trim().split('\n').at(-1)) / 1024 };
}

/** The median time of several runs. `before` is not timed. */
export function typicalTimeOf(project: Project, args: readonly string[], before = (): unknown => 0): number {
  const times = Array.from({ length: 7 }, () => (before(), node(project, [CLI, ...args]).ms));
  return percentile(times, 0.5);
}
