import type { Agent } from './agent';
import { aider } from './agents/aider/agent';
import { claudeCode } from './agents/claude-code/agent';
import { cline, rooCode } from './agents/cline/agent';
import { codex } from './agents/codex/agent';
import { copilotChat } from './agents/copilot-chat/agent';
import { copilotCli } from './agents/copilot-cli/agent';
import { cursor } from './agents/cursor/agent';
import { geminiCli } from './agents/gemini-cli/agent';
import { openCode } from './agents/opencode/agent';
import { specStory } from './agents/specstory/agent';

export const AGENTS: readonly Agent[] = [
  claudeCode,
  codex,
  copilotChat,
  copilotCli,
  cursor,
  geminiCli,
  cline,
  rooCode,
  openCode,
  aider,
  specStory,
];
