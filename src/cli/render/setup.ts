import type { SetupStatus } from '../../core/setup/results';

export function renderSetupStatus({ agents }: SetupStatus): string {
  const lines = agents.map(({ agent, installed, setUp, problem }) => {
    const state = setUp ? 'set up' : installed ? 'installed, not set up' : 'not found';
    return agent.padEnd(13) + (problem ?? state);
  });
  return [...lines, '', 'backstory setup AGENT connects one to this workspace.'].join('\n');
}
