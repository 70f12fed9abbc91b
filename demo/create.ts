import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { Project } from '../test/support/project';
import { DEMO_DECISION, playDemo } from './story';

const folder = resolve(__dirname, '../out/demo');
rmSync(folder, { recursive: true, force: true });
const project = new Project(join(folder, 'invented-photo-app'), join(folder, 'invented-transcripts'));
playDemo(project);

function backstory(...args: string[]): void {
  console.log(`\n$ backstory ${args.map((each) => (each.includes(' ') ? `'${each}'` : each)).join(' ')}`);
  execFileSync(process.execPath, [resolve(__dirname, '../dist/cli.js'), ...args], {
    cwd: project.root,
    stdio: 'inherit',
  });
}

console.log('\nThe demo project and its transcripts are invented.');
backstory('import', relative(project.root, project.home), '--all');
backstory('record', ...DEMO_DECISION);
backstory('why', 'src/upload.ts#retryWithBackoff');
console.log(`
To see it in VS Code, run these and hover over retryWithBackoff in src/upload.ts:

  code --install-extension backstory.vsix
  code ${relative(process.cwd(), project.root)}
`);
