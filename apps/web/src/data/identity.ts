import { type IdentityResource, type PipelineRole, roleApi, roleIncludes } from '@pawl/contracts';
import { createContext, use } from 'react';
import { useMoment } from './url-state';
import { useApi } from './use-api';

export const IdentityContext = createContext<IdentityResource>({ kind: 'anonymous', scopes: [] });

export const useIdentity = (): IdentityResource => use(IdentityContext);

export function useReadsEverything(): boolean {
  const { role } = useIdentity();
  return role === 'admin' || role === 'auditor';
}

/** Whether to offer what needs this role. The server decides again, and the past cannot be changed. */
export function useMay(needed: PipelineRole, pipelineId: number): boolean {
  const { kind, role } = useIdentity();
  const present = useMoment() === undefined;
  const own = useApi(
    roleApi.own,
    { params: { id: pipelineId } },
    { enabled: present && kind === 'user' && role !== 'admin' },
  );
  return present && (role === 'admin' || roleIncludes(own.data?.role, needed));
}
