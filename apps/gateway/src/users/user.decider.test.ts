import type { UserEvent } from '@pawl/contracts';
import { specify } from '@pawl/decider';
import { changeUser, createUser, linkAccount, user } from './user.decider';

const given = specify(user);
const username = 'ada';
const email = 'ada@example.com';
const account = { issuer: 'https://id.example', subject: '7' };
const created: UserEvent = { type: 'UserCreated', userId: 1, username, role: 'member', email };
const linked: UserEvent = { type: 'UserLinked', username, account };
const newcomer = { username, role: 'member' as const, email, nextUserId: () => 1 };

it('never gives a name out twice, not even that of a disabled user', () =>
  given([created, { type: 'UserDisabled', username }])
    .when(createUser, newcomer)
    .thenRefused('name-taken'));

it('records only what changes, and the role before', () =>
  given([created])
    .when(changeUser, { username, role: 'admin', email, disabled: false })
    .thenEvents({ type: 'UserRoleChanged', username, from: 'member', to: 'admin' }));

describe("the first sign-in of a provider's account", () => {
  it('creates the user', () =>
    given([])
      .when(linkAccount, { ...newcomer, account })
      .thenEvents(created, linked));

  it('opens the user who has its address', () =>
    given([created])
      .when(linkAccount, { ...newcomer, account })
      .thenEvents(linked));

  it('does not open a user by name', () => {
    const withoutAddress = { ...newcomer, account, email: undefined };
    given([created]).when(linkAccount, withoutAddress).thenRefused('name-taken');
    given([{ ...created, email: undefined }])
      .when(linkAccount, withoutAddress)
      .thenRefused('name-taken');
  });

  it('does not open a user who has another account', () =>
    given([created, linked])
      .when(linkAccount, { ...newcomer, account: { ...account, subject: '8' } })
      .thenRefused('name-taken'));
});
