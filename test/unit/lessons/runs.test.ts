import assert from 'node:assert/strict';
import { runOf } from '../../../src/core/transcripts/runs/run';
import { isSameError, isTelling, signatureOf } from '../../../src/core/troubles/signature';

describe('A command', () => {
  function check(title: string, line: string, exitedWell: boolean, output: string, expected?: string): void {
    it(title, () => assert.equal(runOf(line, { output, exitedWell })?.outcome, expected));
  }

  check('passes by its exit code', 'npm test', true, 'Error: logged by a test that passes', 'passed');
  check('fails by its exit code', 'npm test', false, '', 'failed');
  check('fails behind a pipe that hides the code', 'go test ./... | tail', true, '--- FAIL: TestUp (0.1s)', 'failed');
  check('passes behind a pipe', 'pytest 2>&1 | tail -3', true, '12 passed in 0.3s', 'passed');
  check('passes when grep finds no failure', 'go test ./... | grep FAIL', false, '', 'passed');
  check('is unknown if a filter may have dropped the failure', 'npm test | grep slug', true, '', 'unknown');
  check('is unknown if head cut it short', 'npm test | head -2', true, 'one\ntwo', 'unknown');
  check('is unknown if it tries the old code', 'git stash; npm test; git stash pop', true, '1 failing', 'unknown');
  check('has no outcome if it only looks', 'cat build.log | tail', true, 'Error: it broke');
  check('has no outcome if it only asks for help', 'pytest --help', true, '');

  for (const [tool, output, text, place] of [
    ['tsc', "src/a.ts(3,9): error TS2304: Cannot find name 'x'.", "Cannot find name 'x'", 'src/a.ts:3'],
    ['go vet', '# app\nup/retry.go:12:2: undefined: backoff', 'undefined: backoff', 'up/retry.go:12'],
    ['pytest', 'FAILED tests/test_up.py::test_retry - KeyError', 'test_retry', 'tests/test_up.py'],
    ['cargo build', 'error[E0425]: cannot find value `x`\n --> src/up.rs:4:5', 'E0425', 'src/up.rs:4'],
    [
      'node a.js',
      '\u001b[31mTypeError: send is not a function\u001b[0m\r\n    at up (lib/a.js:4:28)',
      'TypeError: send is not a function',
      'lib/a.js:4',
    ],
  ])
    it(`gives the error of ${tool}, and its place`, () => {
      const [problem, ...others] = runOf(tool, { output, exitedWell: false })?.problems ?? [];
      assert.ok(problem.text.includes(text), problem.text);
      assert.deepEqual([problem.place, others], [place, []]);
    });

  it('keeps no secret from its arguments or its output', () => {
    const token = `ghp_${'a1B2'.repeat(9)}`;
    const run = runOf(`deploy --token ${token}`, { output: `Error: ${token} has expired`, exitedWell: false });
    assert.match(run?.problems?.[0].text ?? '', /has expired/);
    assert.ok(!JSON.stringify(run).includes(token));
  });
});

describe("An error's signature", () => {
  for (const [what, one, other] of [
    ['line', 'up/retry.go:12:2: undefined: backoff', 'up/retry.go:40:9: undefined: backoff'],
    ['folder', "Error: cannot open '/home/a/app/up.json'", "Error: cannot open 'C:\\app\\up.json'"],
    ['duration', '--- FAIL: TestUpload (0.01s)', '--- FAIL: TestUpload (12.40s)'],
    ['hash', 'fatal: bad object 3f9a1c2d', 'fatal: bad object 77be0a91'],
  ])
    it(`is the same with another ${what}`, () => assert.equal(signatureOf(one), signatureOf(other)));

  for (const [what, one, other] of [
    ['name', 'undefined: backoff', 'undefined: jitter'],
    ['status', 'Error: request failed with status 404', 'Error: request failed with status 503'],
    ['error code', 'error TS2304: no', 'error TS2305: no'],
  ])
    it(`differs with another ${what}`, () => assert.notEqual(signatureOf(one), signatureOf(other)));

  it('tells nothing if any failed assertion has it', () => {
    const lines = ['AssertionError: expected 1 to equal 2', 'TypeError: send is not a function'];
    assert.deepEqual(lines.map(signatureOf).map(isTelling), [false, true]);
  });

  it('matches a part only if the user picked it', () => {
    const [part, whole] = ['send is not a function', 'TypeError: send is not a function at all'].map(signatureOf);
    assert.deepEqual([isSameError(part, whole, true), isSameError(part, whole, false)], [true, false]);
  });
});
