import { config } from 'zod';
import { applyTheme, storedTheme } from './shell/theme';
import './styles/index.css';

applyTheme(storedTheme());
// The content security policy forbids the eval that zod tries when the contracts load.
config({ jitless: true });
void import('./shell/start').then(({ start }) => start());
