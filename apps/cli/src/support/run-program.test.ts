import { serveCommand } from '../serve/serve-command';
import { runProgram } from './run-program';

afterEach(() => delete process.env.PAWL_DEMO);

it.each([
  ['false', undefined],
  ['FALSE', undefined],
  ['0', undefined],
  ['', undefined],
  ['true', true],
  ['1', true],
])('takes the variable "%s" of a flag for %s', async (value, demo) => {
  process.env.PAWL_DEMO = value;
  const seen = [];
  await runProgram(
    serveCommand().action((_service, options) => void seen.push(options.demo)),
    [],
  );
  expect(seen).toEqual([demo]);
});
