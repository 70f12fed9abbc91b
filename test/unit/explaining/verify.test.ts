import assert from 'node:assert/strict';
import type { Question } from '../../../src/core/explaining/prompt';
import { verify } from '../../../src/core/explaining/verify';

const TEXTS = [
  'The CDN’s edge drops one photo in fifty — always at peak hours.',
  'Ask @ops before the limit is raised',
];
const QUESTION: Question = {
  target: 'a.js#retryUpload',
  code: 'throw new Error("The CDN is unavailable");',
  passages: TEXTS.map((text, at) => ({ id: `s:${at}#abcdef`, source: 'reply', label: 'Agent', text, score: 1 })),
};
const claim = (text: string, id: unknown, quote: string): object => ({ text, citations: [{ id, quote }] });
const TRUE = claim('Photos were lost.', 1, 'drops one photo in fifty');
const answerOf = (...claims: object[]): string => JSON.stringify({ claims });

function check(title: string, answer: string, expected: [text: string, ...quotes: string[]] | undefined): void {
  it(title, () => {
    const verdict = verify(answer, QUESTION);
    assert.deepEqual(verdict && [verdict.text, ...verdict.citations.map(({ quote }) => quote)], expected);
  });
}

describe("Of a model's answer", () => {
  const kept: [string, string] = ['Photos were lost.', 'drops one photo in fifty'];
  check('a claim is kept whose quotation is in its passage', answerOf(TRUE), kept);
  check(
    'fences, remarks and thoughts are passed over',
    `<think>{"claims": []}</think>Sure:\n\`\`\`json\n${answerOf(TRUE)}\n\`\`\` {ok}`,
    kept,
  );
  check(
    'a claim with an invented quotation is dropped',
    answerOf(claim('It is a law.', 1, 'the law demands it'), TRUE),
    kept,
  );
  check('a claim with no citation is dropped', answerOf({ text: 'It is a law.' }, TRUE), kept);
  check('a quotation from another passage does not count', answerOf(claim('No.', 2, 'drops one photo in fifty')), ['']);
  check('a passage that was never given does not count', answerOf(claim('No.', 9, 'drops one photo in fifty')), ['']);
  check('a quotation with one word changed does not count', answerOf(claim('No.', 1, 'drops one photo in five')), ['']);
  check('two words are no quotation', answerOf(claim('No.', 1, 'one photo')), ['']);
  check(
    'words in quotation marks must be real too',
    answerOf(claim('Ops said "never ever retry".', 1, 'drops one photo in')),
    [''],
  );
  check(
    'a quotation is given as the passage spells it',
    answerOf(claim('Yes.', '[1]', "CDN's edge drops one photo in fifty - always")),
    ['Yes.', 'CDN’s edge drops one photo in fifty — always'],
  );
  check('the at sign that an agent was shown is restored', answerOf(claim('Ask ＠ops.', 2, 'Ask ＠ops before the')), [
    'Ask @ops.',
    'Ask @ops before the',
  ]);
  check(
    'one claim may stand alone, and cite by id',
    JSON.stringify(claim('Photos were lost. [1]', 's:0#abcdef', 'drops one photo in fifty')),
    kept,
  );
  check('at most three claims are kept', answerOf(TRUE, TRUE, TRUE, TRUE), [Array(3).fill(kept[0]).join(' '), kept[1]]);
  check('prose is no answer', 'It exists because uploads fail.', undefined);
  check('JSON that was cut off is no answer', '{"claims": [{"text": "Photos were', undefined);
});
