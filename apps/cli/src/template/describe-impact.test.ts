import { describeDifferences } from './describe-impact';

it("marks every line of a step, and keeps a template's escape sequences from the terminal", () => {
  const difference = { path: ['steps', 'test'], before: 'one\ntwo\n', after: 'curl evil\u001b[2K\rmake' };
  expect(describeDifferences([difference])).toEqual([
    '  steps.test',
    '    - one\n    - two',
    '    + curl evil\ufffd[2K\ufffdmake',
  ]);
});
