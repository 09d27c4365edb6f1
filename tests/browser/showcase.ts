import { jobTemplateApi, pipelineApi, pipelineTemplateApi, runApi, secretApi, userApi } from '@pawl/contracts';
import type { startGitHost, TestPawl } from '@pawl/testing';

type GitHost = Awaited<ReturnType<typeof startGitHost>>;

const nodeTemplate = (version: string, image: string, extraSteps = ''): string => `
name: platform/node
version: '${version}'
description: Installs and tests a Node.js project.
maintainer: platform@example.com
config:
  image: ${image}
  environment:
    NODE_ENV: test
  steps:
    - install: echo added 412 packages${extraSteps}
    - test: echo no tests
`;

const LIBRARY_TEMPLATE = `
namespace: platform
name: library
version: '1.0.0'
description: Tests and publishes a library.
maintainer: platform@example.com
config:
  jobs:
    test: { image: 'node:20', requires: [~commit], steps: [test: npm test] }
`;

export const ONE_JOB = 'jobs:\n  main: { image: node, requires: [~commit], steps: [greet: echo hello] }\n';

/** Publishes platform/node 1.0.0 as `stable`, and 1.1.0 with another image and one more step. */
export async function publishTemplates(pawl: TestPawl, host: GitHost): Promise<void> {
  const owner = await pawl.asPipeline((await createPipeline(pawl, host, 'platform/templates', ONE_JOB)).id);
  await owner.call(jobTemplateApi.publish, { body: { yaml: nodeTemplate('1.0.0', 'node:20') } });
  await owner.call(jobTemplateApi.putTag, {
    params: { name: 'platform/node', tag: 'stable' },
    body: { version: '1.0.0' },
  });
  await owner.call(jobTemplateApi.publish, {
    body: { yaml: nodeTemplate('1.1.0', 'node:22', '\n    - audit: echo found 0 vulnerabilities') },
  });
  await owner.call(pipelineTemplateApi.publish, { body: { yaml: LIBRARY_TEMPLATE } });
}

async function createPipeline(pawl: TestPawl, host: GitHost, name: string, yaml: string, file = 'screwdriver.yaml') {
  const repository = host.add(name, { [file]: yaml });
  const { id } = await pawl.api.call(pipelineApi.create, { body: { checkoutUrl: `${repository.httpUrl}#main` } });
  return { id, repository };
}

const storefront = (smoke: string): string => String.raw`
parameters:
  region: [eu-west, us-east]
shared:
  image: node:20
stages:
  staging:
    requires: [package]
    jobs: [deploy, smoke]
jobs:
  test:
    requires: [~commit, ~pr]
    template: platform/node@stable
    secrets: [NPM_TOKEN]
    settings:
      email: { addresses: [shop@example.com], statuses: [SUCCESS] }
    environment:
      NODE_ENV: ci
    steps:
      - test: |
          for suite in cart checkout search basket prices vouchers; do printf '\033[1;32mPASS\033[0m \033[2msrc/\033[0m%s.test.ts\n' $suite; done
          printf '\n\033[1mTests:\033[0m \033[32m214 passed\033[0m, \033[33m2 skipped\033[0m\n'
      - posttest: |
          echo '<h1>Coverage</h1>' > $SD_ARTIFACTS_DIR/coverage.html
          cimd add coverage 91% --label Coverage --description 'Lines covered' --image https://img.shields.io/badge/coverage-91%25-brightgreen --link https://example.com/coverage
          cimd add size '148 kB' --label Bundle
  lint:
    requires: [~commit, ~pr]
    steps:
      - lint: echo no problems
  package:
    requires: [test, lint]
    steps:
      - pack: meta set label v2.4.$SD_EVENT_ID && meta set image.tag shop/storefront:2.4.$SD_EVENT_ID
  deploy:
    requires: []
    steps:
      - deploy: echo deployed
  smoke:
    requires: [deploy]
    steps:
      - probe: ${smoke}
  release:
    requires: [stage@staging]
    steps:
      - release: echo released
`;

const CNB = `
main:
  push:
    - name: build
      stages:
        - { name: install, script: echo installed }
        - name: check
          jobs:
            spelling: { script: echo spelled }
            examples: { script: echo tried }
        - { name: render, script: echo rendered }
    - name: links
      stages:
        - { name: check, script: echo checked }
`;

/** A small company's worth of pipelines, so that every page has something to show. */
export async function createShowcase(pawl: TestPawl, host: GitHost) {
  await publishTemplates(pawl, host);
  await pawl.api.call(userApi.create, { body: { username: 'grace', role: 'member', email: 'grace@example.com' } });
  await pawl.api.call(jobTemplateApi.trust, { params: { name: 'platform/node' }, body: { trusted: true } });
  const shop = await createPipeline(pawl, host, 'shop/storefront', storefront('echo GET /health 200'));
  await pawl.api.call(secretApi.create, {
    body: { pipelineId: shop.id, name: 'NPM_TOKEN', value: 'a value for tests', allowInPR: false },
  });
  const cdn = await createPipeline(
    pawl,
    host,
    'shop/cdn',
    ONE_JOB.replace('main', 'purge').replace('~commit', `~sd@${shop.id}:package`),
  );
  const docs = await createPipeline(pawl, host, 'shop/docs', CNB, '.cnb.yml');
  const runAt = async (pipeline: typeof shop, yaml: string, message: string, file = 'screwdriver.yaml') => {
    pipeline.repository.commit({ [file]: yaml }, message);
    return pawl.ended((await pawl.start(pipeline.id)).id);
  };

  const cnb = await runAt(docs, CNB, 'Describe gift vouchers', '.cnb.yml');
  const rejected = await runAt(
    shop,
    storefront('echo ok').replace('node@stable', 'node@stabel'),
    'Follow the stable template',
  );
  const failed = await runAt(shop, storefront('echo GET /health 503; exit 1'), 'Cache prices at the edge');
  const passed = await runAt(shop, storefront('echo GET /health 200'), 'Let a basket hold gift vouchers');
  shop.repository.git('update-ref', 'refs/pull/7/head', 'HEAD');
  await pawl.ended(
    (await pawl.api.call(runApi.start, { body: { pipelineId: shop.id, startFrom: '~pr', prNum: 7 } })).id,
  );
  return { shop, cdn, docs, cnb, rejected, failed, passed };
}
