import { openMemory, type Register } from '../command';
import { warn } from '../output/terminal';
import { compileForLongRun } from '../startup/compilers';

export const registerMcp: Register = (program) => {
  program
    .command('mcp')
    .description('serve the memory to an agent, over MCP on standard input and output')
    .action(async () => {
      compileForLongRun();
      const [{ serve }, memory] = await Promise.all([import('../../mcp/server'), openMemory(program)]);
      serve(memory, ({ message }) => warn(`backstory: ${message}`));
    });
};
