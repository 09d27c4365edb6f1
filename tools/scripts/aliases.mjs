// The same code as its build for Node, but that one looks up LOG_TOKENS for every token, and prints if it is set.
export const alias = { yaml: './node_modules/yaml/browser/index.js' };
