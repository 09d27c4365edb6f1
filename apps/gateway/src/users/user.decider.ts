import type { ClusterRole, ExternalAccount, UserEvent } from '@pawl/contracts';
import { accept, type Aggregate, type Decision, type Refusal, refuse } from '@pawl/decider';

export interface User {
  /** Absent until the user is created. */
  readonly role?: ClusterRole;
  readonly email?: string;
  readonly disabled: boolean;
  readonly linked: boolean;
  readonly settings: Record<string, unknown>;
}

export const user: Aggregate<User, UserEvent> = {
  category: 'user',
  initial: { disabled: false, linked: false, settings: {} },
  evolve(state, event) {
    switch (event.type) {
      case 'UserCreated':
        return { ...state, role: event.role, email: event.email };
      case 'UserRoleChanged':
        return { ...state, role: event.to };
      case 'UserEmailChanged':
        return { ...state, email: event.email };
      case 'UserLinked':
        return { ...state, linked: true };
      case 'UserDisabled':
      case 'UserEnabled':
        return { ...state, disabled: event.type === 'UserDisabled' };
      case 'UserSettingsChanged':
        return { ...state, settings: event.settings };
    }
  },
};

export interface NewUser {
  username: string;
  role: ClusterRole;
  email?: string;
}

export function createUser(
  { nextUserId, ...details }: NewUser & { nextUserId: () => number },
  state: User,
): Decision<UserEvent, Refusal<'name-taken'>> {
  return state.role ? refuse('name-taken') : accept({ type: 'UserCreated', userId: nextUserId(), ...details });
}

export function changeUser(
  { username, role, email, disabled }: { username: string; role?: ClusterRole; email?: string; disabled?: boolean },
  state: User,
): Decision<UserEvent, Refusal<'user-unknown'>> {
  if (!state.role) return refuse('user-unknown');
  const events: UserEvent[] = [];
  if (role && role !== state.role) events.push({ type: 'UserRoleChanged', username, from: state.role, to: role });
  if (email && email !== state.email) events.push({ type: 'UserEmailChanged', username, email });
  if (disabled !== undefined && disabled !== state.disabled)
    events.push({ type: disabled ? 'UserDisabled' : 'UserEnabled', username });
  return accept(...events);
}

/**
 * The first sign-in of a provider's account. People can often choose their name at a provider, so a name alone never
 * opens an existing user: that takes the verified address which an administrator gave the user.
 */
export function linkAccount(
  { account, ...newUser }: NewUser & { account: ExternalAccount; nextUserId: () => number },
  state: User,
): Decision<UserEvent, Refusal<'name-taken'>> {
  const linked: UserEvent = { type: 'UserLinked', username: newUser.username, account };
  if (!state.role) return accept(...(createUser(newUser, state).events ?? []), linked);
  const invited = !state.linked && state.email !== undefined && state.email === newUser.email;
  return invited ? accept(linked) : refuse('name-taken');
}

export function replaceSettings(
  { username, settings }: { username: string; settings: Record<string, unknown> },
  state: User,
): Decision<UserEvent, never> {
  const same = JSON.stringify(settings) === JSON.stringify(state.settings);
  return same ? accept() : accept({ type: 'UserSettingsChanged', username, settings });
}
