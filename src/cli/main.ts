import { loadProgram } from './startup/bytecode';

// `backstory sessions | head` closes the pipe early, which is no fault.
for (const stream of [process.stdout, process.stderr])
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });

void loadProgram()
  .run(process.argv.slice(2))
  .then((code) => (process.exitCode = code));
