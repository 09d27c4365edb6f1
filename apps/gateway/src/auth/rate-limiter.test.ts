import { RateLimiter } from './rate-limiter';

const passing = (limiter, caller, at, count) =>
  Array.from({ length: count }, () => limiter.take(caller, at)).filter((wait) => wait === 0).length;

it('lets a burst of five seconds through, and then the rate', () => {
  const limiter = new RateLimiter(10);
  expect(passing(limiter, 'a', 0, 100)).toBe(50);
  expect(passing(limiter, 'a', 1000, 100)).toBe(10);
  expect(passing(limiter, 'a', 3_600_000, 100)).toBe(50);
});

it('counts each caller apart', () => {
  const limiter = new RateLimiter(1);
  expect([passing(limiter, 'a', 0, 9), passing(limiter, 'b', 0, 9)]).toEqual([5, 5]);
});

it('says how long to wait, and refused requests do not make that longer', () => {
  const limiter = new RateLimiter(0.125);
  expect([0, 0, 4000, 8000].map((at) => limiter.take('a', at))).toEqual([0, 8, 4, 0]);
});
