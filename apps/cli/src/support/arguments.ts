import { InvalidArgumentError, Option } from 'commander';

export function wholeNumber(minimum: number, maximum = Number.MAX_SAFE_INTEGER): (text: string) => number {
  const range = maximum === Number.MAX_SAFE_INTEGER ? `of at least ${minimum}` : `from ${minimum} to ${maximum}`;
  return (text) => {
    const value = Number(text);
    if (!/^\d+$/.test(text) || value < minimum || value > maximum)
      throw new InvalidArgumentError(`It must be a whole number ${range}.`);
    return value;
  };
}

export const id = wholeNumber(1);

export const jsonOption = (): Option => new Option('--json', 'print JSON');

export const asOfOption = (): Option => new Option('--as-of <time>', 'answer as at this ISO time');
