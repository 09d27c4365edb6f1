export function unsupported(executor: string, ability: string): Error {
  return new Error(`The ${executor} executor cannot ${ability}; that needs a runner with --executor container.`);
}
