import { authApi } from '@pawl/contracts';
import { CircleUser, LogOut, Moon, Sun, SunMoon, WifiOff } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Outlet, ScrollRestoration, useLocation } from 'react-router';
import { api } from '../data/client';
import { IdentityContext, useIdentity, useReadsEverything } from '../data/identity';
import { useApi } from '../data/use-api';
import { useLiveUpdates } from '../data/use-live-updates';
import { ActionButton } from '../ui/buttons';
import { Link } from '../ui/link';
import { Loaded } from '../ui/states';
import logo from './logo.svg';
import { PastBanner } from './past-banner';
import { applyTheme, storedTheme, THEMES } from './theme';

export function Shell(): ReactNode {
  return (
    <Loaded query={useApi(authApi.whoAmI, {})}>
      {(identity) => (
        <IdentityContext value={identity}>
          <a className="skip" href="#content">
            Skip to the content
          </a>
          <TopBar />
          <main id="content" tabIndex={-1}>
            <PastBanner />
            <Outlet />
          </main>
          {/* Every address that is opened from outside the app has the same key. */}
          <ScrollRestoration getKey={({ key, pathname }) => (key === 'default' ? pathname : key)} />
        </IdentityContext>
      )}
    </Loaded>
  );
}

function TopBar(): ReactNode {
  const { kind, role, username } = useIdentity();
  const { pathname } = useLocation();
  const connected = useLiveUpdates(kind !== 'anonymous');
  const sections = ['Pipelines', 'Templates', 'Validator'];
  if (kind === 'user') sections.push('Audit');
  if (useReadsEverything()) sections.push('Users');
  if (role === 'admin') sections.push('Operations');
  return (
    <header className="top-bar">
      <Link to="/pipelines" className="brand">
        <img src={logo} alt="" width={22} height={22} />
        Pawl
      </Link>
      <nav aria-label="Main">
        {sections.map((section) => {
          const to = `/${section.toLowerCase()}`;
          return (
            <Link key={to} to={to} aria-current={pathname.startsWith(to) ? 'page' : undefined}>
              {section}
            </Link>
          );
        })}
      </nav>
      <div className="row session">
        <span role="status">
          {!connected && (
            <span className="pill warning">
              <WifiOff /> Reconnecting
            </span>
          )}
        </span>
        <ThemeButton />
        {username && (
          <Link to="/account" className="button quiet">
            <CircleUser /> <span className="clip">{username}</span>
          </Link>
        )}
        {kind !== 'anonymous' && <ActionButton quiet iconOnly icon={LogOut} label="Sign out" action={signOut} />}
      </div>
    </header>
  );
}

// A new page load leaves nothing of this user's data in memory.
async function signOut(): Promise<never> {
  await api.call(authApi.signOut, {});
  location.assign('/pipelines');
  return new Promise(() => undefined);
}

function ThemeButton(): ReactNode {
  const [theme, setTheme] = useState(storedTheme);
  const next = THEMES[(THEMES.indexOf(theme) + 1) % THEMES.length] ?? 'system';
  const Icon = { system: SunMoon, light: Sun, dark: Moon }[theme];
  const label = `Theme: ${theme}. Switch to ${next}`;
  const change = (): void => {
    applyTheme(next);
    setTheme(next);
  };
  return (
    <button type="button" className="button quiet icon" aria-label={label} title={label} onClick={change}>
      <Icon />
    </button>
  );
}
