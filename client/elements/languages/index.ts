export { en } from '../texts/english';
