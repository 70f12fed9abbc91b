import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import type { Evaluation } from '../../src/core/search/evaluation';
import type { SearchResults } from '../../src/core/search/request';
import { backstory, dataOf, shapedLike } from '../support/cli';
import { withMcp } from '../support/mcp';
import { MODEL_FOLDER, useModel } from '../support/model';
import { inSandbox } from '../support/sandbox';
import { RETRY } from '../support/snippets';

describe('backstory eval', () => {
  it(
    'scores questions in any of its forms, and compares with a saved run',
    inSandbox((project) => {
      project.claude('uploads').user('make uploads retry').write('a.js', RETRY);
      project.claude('gallery').user('sort the gallery by date');
      dataOf(project, 'import');
      const { id } = dataOf(project, 'record', 'a.js#retryUpload', '--title', 'Three attempts') as { id: string };
      project.write('a.js', '');
      const questions = [
        { query: 'gallery order', expect: ['gallery:1', 'uploads'] },
        { query: 'attempts', expect: [['no such id', id]] },
        { query: 'dark theme', expect: 'theme' },
        { query: 'sort the gallery by date, or retry', expect: 'uploads' },
      ];
      const lines = questions.map((each) => JSON.stringify(each));
      const forms = {
        'q.jsonl': lines.join('\n'),
        'q.json': Buffer.from(`\ufeff${JSON.stringify(questions, null, 2).replaceAll('\n', '\r\n')}`, 'utf16le'),
        'q.yaml': questions
          .map(({ query, expect }) => `- query: ${query}\n  expect: ${JSON.stringify(expect)}`)
          .join('\n'),
      };
      const expected = { k: 1, mode: 'keyword', recall: 0.375, mrr: 0.625, staleShare: 0.3333 };
      for (const [name, content] of Object.entries(forms)) {
        project.write(name, content);
        assert.deepEqual(
          shapedLike(dataOf(project, 'eval', name, '-k', '1', '--save', 'run.json'), expected),
          expected,
        );
      }

      project.claude('theme').user('add a dark theme');
      dataOf(project, 'import');
      const compare = ['eval', 'q.jsonl', '-k', '1', '--compare', 'run.json'];
      assert.deepEqual((dataOf(project, ...compare) as Evaluation).comparison?.moved, [
        { query: 'dark theme', from: null, to: 1 },
      ]);
      assert.match(backstory(project, ...compare).stdout, /Recall@1 +62\.5% +was 37\.5%/);
    }),
  );

  it(
    'names what is wrong with its files',
    inSandbox((project) => {
      project
        .write('misnamed.jsonl', '{"question":"a","expect":"b"}')
        .write('bad.jsonl', '{"query":"a","expect":"b"}\n{"query":"c"}')
        .write('good.jsonl', '{"query":"a","expect":"b"}');
      for (const [args, status, message] of [
        [['none.jsonl'], 3, /There is no file/],
        [['misnamed.jsonl'], 2, /Question 1 .* needs a "query"/],
        [['bad.jsonl'], 2, /Question 2 of/],
        [['good.jsonl', '--compare', 'bad.jsonl'], 2, /not a run/],
        [['good.jsonl', '--save', 'good.jsonl'], 2, /would overwrite the questions/],
      ] as const) {
        const ran = backstory(project, 'eval', ...args);
        assert.deepEqual([ran.status, message.test(ran.stderr)], [status, true], ran.stderr);
      }
    }),
  );
});

describe('backstory semantic', () => {
  useModel();

  it(
    'embeds all before it returns, keeps up with imports, serves MCP alike, and falls back when the model is damaged',
    inSandbox(async (project, sandbox) => {
      const folder = join(sandbox.folder, 'model');
      fs.cpSync(MODEL_FOLDER, folder, { recursive: true });
      project.claude('money').user('the invoice total is off by one cent');
      dataOf(project, 'import');
      const status = { enabled: true, embedded: 1, total: 1 };
      assert.deepEqual(shapedLike(dataOf(project, 'semantic', 'enable', '--model', folder), status), status);
      project.claude('photos').user('shrink the large photos');
      dataOf(project, 'import');
      const { results, mode } = dataOf(project, 'search', 'resize big images') as SearchResults;
      assert.deepEqual([mode, results[0]?.session], ['hybrid', 'photos']);
      await withMcp(project, async ({ call }) => {
        const served = await call<SearchResults>('search', { query: 'resize big images', mode: 'hybrid' });
        assert.deepEqual(shapedLike(results, served.results), served.results);
      });

      fs.appendFileSync(join(folder, 'onnx/model_quantized.onnx'), 'x');
      const { stdout, stderr, status: code } = backstory(project, 'search', 'invoice', '--mode', 'hybrid');
      assert.match(stderr, /model_quantized.onnx has changed or is damaged\. This is a keyword search/);
      assert.deepEqual([code, stdout.includes('money:1')], [0, true]);
      assert.match(backstory(project, 'semantic', 'disable').stdout, /is off/);
    }),
  );
});
