import type { ComponentType } from 'react';
import { Navigate, type RouteObject } from 'react-router';
import { Loading } from '../ui/states';
import { Crashed, NotFound } from './fallback-pages';
import { RequireSignIn } from './sign-in';
import { Shell } from './shell';

/** A page's code is fetched when it is first opened. */
function page<Name extends string>(
  path: string,
  load: () => Promise<Record<NoInfer<Name>, ComponentType>>,
  name: Name,
): RouteObject {
  return { path, lazy: async () => ({ Component: (await load())[name] }) };
}

const signedIn: RouteObject[] = [
  { index: true, element: <Navigate to="/pipelines" replace /> },
  page('pipelines', () => import('../pipelines/pipelines-page'), 'PipelinesPage'),
  page('pipelines/:id', () => import('../pipelines/runs-page'), 'RunsPage'),
  page('pipelines/:id/pulls', () => import('../pipelines/runs-page'), 'PullRequestsPage'),
  page('pipelines/:id/settings/:section?', () => import('../settings/settings-page'), 'SettingsPage'),
  page('pipelines/:id/runs/:runId', () => import('../runs/run-page'), 'RunPage'),
  // Screwdriver's addresses.
  page('pipelines/:id/events', () => import('../pipelines/runs-page'), 'RunsPage'),
  page('pipelines/:id/events/:runId', () => import('../runs/run-page'), 'RunPage'),
  page('pipelines/:id/builds/:buildId/:tab?/:step?', () => import('../builds/build-page'), 'BuildPage'),
  page('templates', () => import('../templates/templates-page'), 'JobTemplatesPage'),
  page('templates/pipeline', () => import('../templates/templates-page'), 'PipelineTemplatesPage'),
  page('templates/namespaces/:namespace', () => import('../templates/templates-page'), 'NamespacePage'),
  page('templates/:kind/:namespace/:name/:tab?', () => import('../templates/template-page'), 'TemplatePage'),
  page('audit/:tab?', () => import('../audit/audit-page'), 'AuditPage'),
  page('operations', () => import('../operations/operations-page'), 'OperationsPage'),
  page('users', () => import('../users/users-page'), 'UsersPage'),
  page('account', () => import('../settings/account-page'), 'AccountPage'),
];

export const routes: RouteObject[] = [
  {
    Component: Shell,
    HydrateFallback: Loading,
    ErrorBoundary: Crashed,
    children: [
      {
        ErrorBoundary: Crashed,
        children: [
          { Component: RequireSignIn, children: signedIn },
          page('validator', () => import('../validator/validator-page'), 'ValidatorPage'),
          { path: '*', Component: NotFound },
        ],
      },
    ],
  },
];
