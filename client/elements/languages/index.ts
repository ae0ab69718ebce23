export { en } from '../texts/english';
export { ar } from './arabic';
