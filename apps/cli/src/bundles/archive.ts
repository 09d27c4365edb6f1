export { pack, unpack } from '../step-commands/store/archive';
