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

/** The reader's role in a pipeline. Nobody has one in the past, which cannot be changed. */
export function useRoleIn(pipelineId: number): { role?: PipelineRole; isLoading: boolean } {
  const { kind, role } = useIdentity();
  const present = useMoment() === undefined;
  const own = useApi(
    roleApi.own,
    { params: { id: pipelineId } },
    { enabled: present && kind === 'user' && role !== 'admin' },
  );
  if (!present) return { isLoading: false };
  return { role: role === 'admin' ? role : own.data?.role, isLoading: own.isLoading };
}

/** Whether to offer what needs this role. The server decides again. */
export function useMay(needed: PipelineRole, pipelineId: number): boolean {
  return roleIncludes(useRoleIn(pipelineId).role, needed);
}
