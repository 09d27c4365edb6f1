import { badgeSvg } from './badge-svg';

it("keeps a repository's name as text", () => {
  const svg = badgeSvg('"><script>&\u0001', 'success', '#000');
  expect(svg).toContain('aria-label="&#34;&#62;&#60;script&#62;&#38;: success"');
  expect(svg).not.toContain('<script');
});
