import type { GitCredential, SourceEvent, WebhookRegistration } from '@pawl/contracts';
import { accept, type Aggregate, type Decision } from '@pawl/decider';

/** How a pipeline reaches its repository and hears of changes. */
export interface Source {
  readonly credential?: GitCredential['kind'];
  readonly polling?: { seconds: number; problem?: string };
  /** How often the webhook's secret has been replaced. */
  readonly secretGeneration: number;
  readonly registrations: WebhookRegistration[];
}

type Decided = Decision<SourceEvent, never>;
interface Command {
  pipelineId: number;
}

export const source: Aggregate<Source, SourceEvent> = {
  category: 'source',
  initial: { secretGeneration: 0, registrations: [] },
  evolve(state, event) {
    switch (event.type) {
      case 'GitCredentialSet':
        return { ...state, credential: event.kind };
      case 'GitCredentialRemoved':
        return { ...state, credential: undefined };
      case 'PollingChanged':
        return { ...state, polling: event.seconds === undefined ? undefined : { seconds: event.seconds } };
      case 'PollingHealthChanged':
        return { ...state, polling: state.polling && { ...state.polling, problem: event.problem } };
      case 'WebhookSecretRotated':
        return { ...state, secretGeneration: state.secretGeneration + 1 };
      case 'WebhookRegistrationsChanged':
        return { ...state, registrations: event.registrations };
    }
  },
};

export function removeCredential({ pipelineId }: Command, { credential }: Source): Decided {
  return credential ? accept({ type: 'GitCredentialRemoved', pipelineId }) : accept();
}

export function setPolling(command: Command & { seconds?: number }, { polling }: Source): Decided {
  return command.seconds === polling?.seconds ? accept() : accept({ type: 'PollingChanged', ...command });
}

/** Only a change is an event, or a host that is down would fill the log. */
export function notePoll(command: Command & { problem?: string }, { polling }: Source): Decided {
  if (!polling || (command.problem === undefined) === (polling.problem === undefined)) return accept();
  return accept({ type: 'PollingHealthChanged', ...command });
}

export function noteRegistrations(command: Command & { registrations: WebhookRegistration[] }, state: Source): Decided {
  const unchanged = JSON.stringify(command.registrations) === JSON.stringify(state.registrations);
  return unchanged ? accept() : accept({ type: 'WebhookRegistrationsChanged', ...command });
}
