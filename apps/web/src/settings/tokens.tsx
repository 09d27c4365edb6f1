import {
  type IssuedToken,
  type NewToken,
  type PipelineResource,
  pipelineTokenApi,
  tokenApi,
  type TokenResource,
} from '@pawl/contracts';
import type { UseQueryResult } from '@tanstack/react-query';
import { KeyRound, Plus, RefreshCw, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { api } from '../data/client';
import { useApi } from '../data/use-api';
import { Snippet } from '../ui/buttons';
import { DialogButton } from '../ui/dialog';
import { Field, TimeField } from '../ui/fields';
import type { FormValues } from '../ui/form';
import { formatDay, fromLocalInput } from '../ui/format';
import { Section } from '../ui/page';
import { Empty, Notice } from '../ui/states';
import { Pill } from '../ui/status';
import { LoadedTable } from '../ui/table';
import { Ago } from '../ui/time';

export function PipelineTokens({ pipeline: { id } }: { pipeline: PipelineResource }): ReactNode {
  return (
    <Tokens
      hint="A script that holds one acts for this pipeline: it can start runs and publish the pipeline's templates."
      tokens={useApi(pipelineTokenApi.list, { params: { id } })}
      create={(body) => api.call(pipelineTokenApi.create, { params: { id }, body })}
      refresh={(tokenId) => api.call(pipelineTokenApi.refresh, { params: { id, tokenId } })}
      revoke={(tokenId) => api.call(pipelineTokenApi.revoke, { params: { id, tokenId } })}
    />
  );
}

export function OwnTokens(): ReactNode {
  return (
    <Tokens
      hint="A token acts as you, in the API and as PAWL_TOKEN. A session that was opened with one ends when it is revoked."
      tokens={useApi(tokenApi.list, {})}
      create={(body) => api.call(tokenApi.create, { body })}
      refresh={(id) => api.call(tokenApi.refresh, { params: { id } })}
      revoke={(id) => api.call(tokenApi.revoke, { params: { id } })}
    />
  );
}

interface TokensProps {
  hint: string;
  tokens: UseQueryResult<TokenResource[]>;
  create: (token: NewToken) => Promise<IssuedToken>;
  refresh: (id: number) => Promise<IssuedToken>;
  revoke: (id: number) => Promise<unknown>;
}

function Tokens({ hint, tokens, create, refresh, revoke }: TokensProps): ReactNode {
  const [issued, setIssued] = useState<IssuedToken>();
  const issue = async (form: FormValues): Promise<void> =>
    setIssued(
      await create({
        name: form.text('name'),
        description: form.text('description') || undefined,
        expiresAt: fromLocalInput(form.text('expiresAt')) || undefined,
      }),
    );
  const hasExpired = ({ expiresAt }: TokenResource): boolean =>
    expiresAt !== undefined && Date.parse(expiresAt) <= tokens.dataUpdatedAt;
  const actions = (
    <DialogButton icon={Plus} label="New token" submit="Create" onSubmit={issue}>
      <Field label="Name" name="name" required maxLength={128} />
      <Field label="Description" name="description" maxLength={256} />
      <TimeField label="Expires" name="expiresAt" hint="Leave it empty for a token that lasts." />
    </DialogButton>
  );
  return (
    <Section title="Tokens" hint={hint} actions={actions}>
      {issued && (
        <Notice tone="good" role="status">
          <p>
            Copy <strong>{issued.name}</strong> now. It is not shown again.
          </p>
          <Snippet label="the token" text={issued.value} />
        </Notice>
      )}
      <LoadedTable
        label="Tokens"
        query={tokens}
        rowKey={({ id }) => id}
        empty={<Empty icon={KeyRound} title="No tokens" />}
        columns={[
          {
            title: 'Name',
            kind: 'main',
            cell: ({ name, description }) => (
              <>
                <span className="name">{name}</span> <span className="muted">{description}</span>
              </>
            ),
          },
          { title: 'Last used', cell: ({ lastUsed }) => (lastUsed ? <Ago time={lastUsed} /> : 'Never') },
          {
            title: 'Expires',
            cell: (token) =>
              hasExpired(token) ? (
                <Pill tone="warning">Expired</Pill>
              ) : token.expiresAt ? (
                formatDay(token.expiresAt)
              ) : (
                'Never'
              ),
          },
          {
            title: 'Actions',
            kind: 'actions',
            cell: ({ id, name }) => (
              <>
                <DialogButton
                  quiet
                  iconOnly
                  icon={RefreshCw}
                  label="Replace"
                  of={name}
                  onSubmit={async () => setIssued(await refresh(id))}
                >
                  <p>The token gets a new value, and the old one stops working at once.</p>
                </DialogButton>
                <DialogButton
                  danger
                  quiet
                  iconOnly
                  icon={Trash2}
                  label="Revoke"
                  of={name}
                  onSubmit={async () => {
                    await revoke(id);
                    if (issued?.id === id) setIssued(undefined);
                  }}
                >
                  <p>It stops working at once.</p>
                </DialogButton>
              </>
            ),
          },
        ]}
      />
    </Section>
  );
}
