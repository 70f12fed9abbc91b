import assert from 'node:assert/strict';
import { conversationsIn, editsIn } from '../../support/reading';
import { describeSamples, samplePath } from '../../support/samples';
import { filesUnder } from '../../support/sandbox';

/** By the end of a file's name: its human prompts, its edits through tools, and those through the shell. */
const EXPECTED: Record<string, Record<string, number[]>> = {
  'claude-code': {
    '2f1dd001ad2e': [2, 10, 0],
    '46164b22ad9e': [6, 21, 0],
    'ent-3430b97e': [0, 0, 0],
    '7e4b8ef12cff': [2, 11, 0],
    '5eaae5bd6e6a': [4, 14, 0],
    b87b75fe82c3: [3, 9, 0],
    abbc09f18bb3: [7, 3, 0],
    eb50b109af95: [2, 0, 0],
    '14afe2adc5ca': [4, 8, 0],
    b970c20e3764: [3, 0, 0],
    '150f63befcd1': [2, 0, 0],
    '529859c158c2': [0, 5, 0],
    '6dc180afb356': [0, 4, 0],
    d6a8f981b143: [1, 0, 0],
    c319b4d5e90b: [4, 6, 2],
  },
  codex: {
    '05fbf1b13c9b': [1, 1, 1],
    '10ebd73d1a8d': [4, 11, 0],
    b5bb75fcb97d: [1, 6, 0],
    '4487a38e0f4d': [2, 3, 0],
    '5d831813e66c': [1, 0, 0],
    d8067191edf9: [1, 0, 0],
    '3815a3e23047': [3, 4, 0],
    '4c0407cfa243': [5, 0, 0],
    '0495db06869c': [1, 0, 0],
  },
};

describeSamples('Real transcripts', () => {
  for (const [agent, expected] of Object.entries(EXPECTED)) {
    it(`of ${agent} give the prompts and edits that they hold`, async () => {
      const found: Record<string, number[]> = {};
      for (const file of filesUnder(samplePath(agent)).filter((path) => path.endsWith('.jsonl'))) {
        const conversations = await conversationsIn(file);
        const prompts = conversations
          .flatMap(({ turns }) => turns)
          .filter(({ form }) => form !== 'brief' && form !== 'none');
        const edits = conversations.flatMap(editsIn);
        const viaShell = edits.filter((edit) => edit.viaShell).length;
        found[file.slice(-18, -6)] = [prompts.length, edits.length - viaShell, viaShell];
      }
      assert.deepEqual(found, expected);
    });
  }
});
