import path from 'node:path';

// Bundles run from dist/, in a checkout and in an installed package alike.
export const distDirectory = __dirname;
export const toolsDirectory = path.join(__dirname, 'bin');
export const examplesDirectory = path.join(__dirname, '..', 'examples');
