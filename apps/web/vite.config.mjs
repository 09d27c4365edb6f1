import react from '@vitejs/plugin-react';
import path from 'node:path';
import { defineConfig } from 'vite';

const workspace = path.resolve(import.meta.dirname, '../..');

export default defineConfig({
  root: import.meta.dirname,
  cacheDir: path.join(workspace, '.cache/vite'),
  logLevel: 'warn',
  plugins: [react()],
  resolve: { alias: [{ find: /^@pawl\/(.+)$/, replacement: path.join(workspace, 'libs/$1/src/index.ts') }] },
  server: { proxy: { '/v4': process.env.PAWL_URL } },
  build: {
    outDir: path.join(workspace, 'dist/web'),
    emptyOutDir: true,
    // The first browsers with light-dark().
    target: ['chrome123', 'firefox120', 'safari17.5'],
    // The content security policy allows no data: address.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 700,
    rolldownOptions: { checks: { moduleLevelDirective: false, pluginTimings: false } },
    license: { fileName: 'licenses.md' },
  },
});
