import { runCommand, temporaryFolder } from '@pawl/testing';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';

function folder(files = {}, env = {}) {
  const cwd = temporaryFolder(files);
  const items = () => JSON.parse(readFileSync(path.join(cwd, '__metadata__.json'), 'utf8')).items;
  const values = () => Object.values<{ value: string }>(items()).map(({ value }) => value);
  return { cwd, items, values, cimd: (...args) => runCommand('cimd', args, { cwd, env }) };
}

it('adds, replaces, extends, lists and deletes items', async () => {
  const { cwd, cimd, items } = folder({}, { CIMD_ADD_LABEL: 'Bundle-size', CI_JOB_URL: 'https://git.example/jobs/1/' });
  expect((await cimd('add', 'size', '10 kB')).stdout).toBe('ADD: size (10 kB)\n');
  expect(await cimd('add', 'size', '11 kB')).toMatchObject({ code: 2, stderr: expect.stringContaining('--replace') });
  expect((await cimd('add', 'size', '12 kB', '--replace')).stdout).toBe('REPLACE: size (12 kB)\n');
  await cimd('add', 'Age', '3', '--label=', '--comment', 'temporary');
  await cimd('extend', 'gitlab-link', 's.*', '--artifact-path', '/out/size.html');
  await cimd('extend', 'shields-badge', '(?i)SIZE', '--color', 'green');
  expect((await cimd('get', 'size', 'label')).stdout).toBe('Bundle-size\n');
  expect((await cimd('list')).stdout).toMatch(/│ Age +│ 3 +│ comment: temporary +│\n│ size │ 12 kB │ label/);
  expect((await cimd('delete', 'temp.*', '--field', 'comment')).stdout).toBe('DELETE: Age\n');
  expect(items()).toEqual({
    size: {
      value: '12 kB',
      label: 'Bundle-size',
      image: 'https://img.shields.io/badge/Bundle--size-12%20kB-green',
      link: 'https://git.example/jobs/1/artifacts/raw/out/size.html',
    },
  });
  expect(readdirSync(cwd)).toEqual(['__metadata__.json']);
});

it('sums JUnit reports, and reads coverage and scans', async () => {
  const { cimd, values } = folder({
    'nested.xml': `<testsuites><testsuite tests="9"><testsuite><testcase/><testcase><failure/><error/></testcase>
      </testsuite><testcase><skipped/></testcase><testcase><system-out><![CDATA[<failure/>]]></system-out></testcase></testsuite></testsuites>`,
    'bare.xml': Buffer.from('\uFEFF<testsuite tests="5" failures="2"/>', 'utf16le'),
    'coverage.xml':
      '<?xml version="1.0"?><!DOCTYPE coverage SYSTEM "c.dtd"><coverage line-rate="1"><package line-rate="0"/></coverage>',
    'scan.json': JSON.stringify({
      SchemaVersion: 2,
      Results: [{ Vulnerabilities: [{ Severity: 'LOW' }] }, { Vulnerabilities: null }],
    }),
  });
  await cimd('extract', 'junit-xml', 'nested.xml', 'bare.xml');
  await cimd('extract', 'coverage-xml', 'coverage.xml');
  await cimd('extract', 'trivy-scan', 'scan.json', '--all');
  expect(values()).toEqual(['1', '2', '1', '5', '100.0', '0', '0', '0', '1', '0']);
});

it("finds items in the logs of a stand-in for GitLab's API", async () => {
  const answers = {
    '/api/v4/projects/5/pipelines/6/jobs?per_page=100&page=1': '[{"id":8,"name":"test"}]',
    '/api/v4/projects/5/jobs/8/trace': 'noise\n\x1b[32m__metadata__: key="speed" value="fast"\x1b[0m\r\n',
  };
  const server = createServer(({ url, headers }, response) =>
    response.writeHead(headers['private-token'] === 'token' ? 200 : 401).end(answers[url]),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const { cimd } = folder({}, { CI_PROJECT_ID: '5', CI_PIPELINE_ID: '6' });
  const { stdout } = await cimd('extract', 'pipeline-logs', '--pat', 'token', '--url', url).finally(() =>
    server.close(),
  );
  expect(stdout).toBe('Processing logs of job test\nADD: speed (fast)\n');
});

it.each([
  [['get', 'absent'], 2, 'no item "absent"'],
  [['delete', '('], 2, 'pattern is not valid'],
  [['extract', 'junit-xml', 'cut.xml'], 2, 'cut.xml is not well-formed XML at line 2'],
  [['extract', 'coverage-xml', 'absent.xml'], 2, 'does not exist'],
  [['--file', 'cut.xml', 'list'], 1, 'not valid JSON'],
])('explains what is wrong with %j', async (args, code, message) => {
  const result = await folder({ 'cut.xml': '<testsuite>\n<testcase>' }).cimd(...args);
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringContaining(message) });
});
