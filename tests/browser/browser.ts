import { until } from '@pawl/testing';
import type { AxeResults } from 'axe-core';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';

const AXE = readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8');

export function launchChromium(): Promise<Browser> {
  const folders = process.env['PATH']?.split(path.delimiter) ?? [];
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => path.join(folder, name)),
  );
  const executablePath = process.env['PAWL_CHROMIUM'] || candidates.find((file) => existsSync(file));
  if (!executablePath) throw new Error('These tests need Chromium on PATH, or its path in PAWL_CHROMIUM.');
  // The browser can reach nothing but loopback.
  return chromium.launch({ executablePath, args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'] });
}

/** A tab with cookies of its own, which notes all that should never happen in one. */
export class Visitor {
  private readonly problems: string[] = [];
  private readonly requests = new Set<unknown>();

  private constructor(readonly page: Page) {}

  static async open(browser: Browser, baseURL: string, options: BrowserContextOptions = {}): Promise<Visitor> {
    const context = await browser.newContext({
      baseURL,
      viewport: { width: 1280, height: 800 },
      timezoneId: 'UTC',
      reducedMotion: 'reduce',
      ...options,
    });
    context.setDefaultTimeout(120_000);
    const visitor = new Visitor(await context.newPage());
    const { page, problems, requests } = visitor;
    page.on('console', (message) => {
      if (['error', 'warning'].includes(message.type())) problems.push(`${message.text()} (${message.location().url})`);
    });
    page.on('pageerror', (error) => problems.push(String(error.stack)));
    page.on('request', (request) => {
      if (!request.url().startsWith(`${baseURL}/`)) problems.push(`asked another host: ${request.url()}`);
      if (request.resourceType() !== 'eventsource') requests.add(request);
    });
    // A page goes on asking until the next one replaces it, and the end of those requests is never reported.
    page.on('domcontentloaded', () => requests.clear());
    page.on('requestfinished', (request) => requests.delete(request));
    page.on('requestfailed', (request) => requests.delete(request));
    return visitor;
  }

  /** Console errors, uncaught errors and requests to other hosts since the last call. */
  takeProblems(): string[] {
    return this.problems.splice(0);
  }

  async signIn(token: string): Promise<void> {
    await this.page.getByLabel('API token').fill(token);
    await this.page.getByRole('button', { name: 'Sign in' }).click();
    await this.page.getByRole('button', { name: 'Sign out' }).waitFor();
  }

  /** Waits until nothing is being loaded. */
  async settled(): Promise<void> {
    await until(async () => {
      await this.page.evaluate(
        'document.fonts.ready.then(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))))',
      );
      // An answer may start the next request, so the page is looked at between two looks at the network.
      if (this.requests.size > 0) return false;
      return (await this.page.getByRole('status', { name: 'Loading' }).count()) + this.requests.size === 0;
    });
  }

  /** What axe finds serious or critical. Without `only`, by all its rules. */
  async violations(only?: string[]): Promise<string[]> {
    await this.settled();
    if (!(await this.page.evaluate('"axe" in window'))) await this.page.evaluate(AXE);
    const options = JSON.stringify({ resultTypes: ['violations'], preload: false, runOnly: only });
    const violations = await this.page.evaluate<AxeResults['violations']>(
      `axe.run(${options}).then((results) => results.violations)`,
    );
    return violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 200)} ${failureSummary}`),
      );
  }
}
