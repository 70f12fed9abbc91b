import type { Agent } from './agent';
import { aider } from './aider/agent';
import { claudeCode } from './claude-code/agent';
import { cline, rooCode } from './cline/agent';
import { codex } from './codex/agent';
import { copilotChat } from './copilot-chat/agent';
import { copilotCli } from './copilot-cli/agent';
import { cursor } from './cursor/agent';
import { geminiCli } from './gemini-cli/agent';
import { openCode } from './opencode/agent';
import { specStory } from './specstory/agent';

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
