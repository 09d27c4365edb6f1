export { serveEmbedded } from '../serve/serve-embedded';
